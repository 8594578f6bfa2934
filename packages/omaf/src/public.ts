// What users import from `wave-mezzanine/omaf`. Each name here is a promise: see CONTRIBUTING.md.
export {
  type ExtractedStream,
  extractOmaf,
  type ExtractOmafOptions,
  isOmaf,
  type OmafFault,
  type OmafFaultKind,
  type OmafReport,
  verifyOmaf,
} from './check/public.js';
export { imageOmaf, type ImageOmafOptions, type OmafImages, type WrittenImage } from './image/image.js';
export { type LabelledOmaf, labelOmaf, type LabelOmafOptions } from './label/label.js';
export type { TileLayout } from './layout/layouts.js';
export type { TiledOmaf } from './mux/write-tiled.js';
export { packageOmaf, type PackageOmafOptions } from './package/package.js';
export { type OmafPlayer, playOmaf, type PlayOmafOptions } from './player/public.js';
export { graticule, type GraticuleOptions } from './stages/graticule.js';
export {
  type CubeMapOptions,
  type EquirectangularOptions,
  toCubeMap,
  toEquirectangular,
} from './stages/projections.js';
export type { GuardFill } from './stages/scale-window.js';
export { spherePattern, type SpherePatternOptions } from './stages/sphere-pattern.js';
export type { StereoMode } from './stereo.js';
export { demoOmaf, tileOmaf } from './tile/tile.js';
export type { TileMotion, TileOptions, TilingOptions } from './tile/tile-options.js';
