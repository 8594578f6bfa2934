import {
  type FrameRateInput,
  invalidOption,
  type JobControls,
  MezzanineError,
  parseOptions,
  PIXEL_FORMATS,
  type PixelFormat,
  type ResolutionInput,
  type Size,
  type TimeInput,
  z,
} from '@wave-mezzanine/core';
import type { SourceReadingOptions } from '@wave-mezzanine/media';
import { forEyes, type Layout, type Tile } from '../layout/layout.js';
import { LAYOUTS, type TileLayout } from '../layout/layouts.js';
import { fileNameSchema, pairSchema } from '../option-schemas.js';
import type { GuardFill } from '../stages/scale-window.js';
import { packingOf, type StereoMode, stereoSchema } from '../stereo.js';

/**
 * How a tile's pictures may depend on each other. With `none` a block is predicted only from the same place, with
 * `intra` every picture stands alone, and with `constrained` Kvazaar searches for motion inside the tile.
 */
export type TileMotion = 'none' | 'intra' | 'constrained';

/** How to cut and encode tiles. */
export interface TilingOptions extends JobControls {
  /** Default: `cubemap`. */
  readonly layout?: TileLayout | undefined;
  /** The width of a high-resolution tile. Default: 768, or 1280 for `5k`. */
  readonly tileSize?: number | undefined;
  /** For `equal`, the columns and rows of one eye's tiles. Default: `4x2`. */
  readonly grid?: string | undefined;
  /** The quantisers to encode every tile with, from 10 (best) to 51, at most 22 apart. Default: 32. */
  readonly qp?: number | readonly number[] | undefined;
  /** Default: `none`. */
  readonly motion?: TileMotion | undefined;
  /** An even number of pixels at each edge of a tile that are never shown. The tile shrinks inside. Default: 0. */
  readonly guardBand?: number | undefined;
  /** Default: `smear`. */
  readonly guardFill?: GuardFill | undefined;
  /** Default: what the source's metadata or name says, or else `mono`. */
  readonly stereo?: StereoMode | undefined;
  /** Whether to add the QR codes, the graticule, and the flashes and beeps. Default: true. */
  readonly annotations?: boolean | undefined;
  /** Default: the length of the source. A shorter source loops. */
  readonly duration?: TimeInput | undefined;
  /** Default: the source's, or 30 for raw video and stills. */
  readonly frameRate?: FrameRateInput | undefined;
  /** How many frames a segment has. A player can change extractor at each. Default: those of one second. */
  readonly segmentFrames?: number | undefined;
  /** What the names of the files start with. Default: `omaf`. */
  readonly name?: string | undefined;
  /** The most tiles to encode at once. Default: as many as the memory and the cores allow. */
  readonly jobs?: number | undefined;
}

/** Options of `tileOmaf`. */
export interface TileOptions extends TilingOptions, SourceReadingOptions {
  /** Where in the source to start. Default: 0. */
  readonly seek?: TimeInput | undefined;
  /** The size of a raw YUV source's frames. Giving it marks the source as raw. */
  readonly size?: ResolutionInput | undefined;
  /** The layout of a raw source's frames. Default: `yuv420p`. */
  readonly pixelFormat?: PixelFormat | undefined;
}

/** A block's QP can differ from its slice's by 26, and first pictures are 3 finer than the rest. */
const WIDEST_QP_SPREAD = 22;
/** The sizes of a coding tree block. */
const BLOCK_SIZES = [64, 32, 16];
const MOST_REGIONS = 255;

const qpSchema = z.int().min(10).max(51);
const schema = z.object({
  layout: z.enum(Object.keys(LAYOUTS) as TileLayout[]).default('cubemap'),
  tileSize: z.int().min(16).max(4096).optional(),
  grid: pairSchema(20).optional(),
  qp: z.preprocess(
    (qp: unknown): unknown => [qp ?? 32].flat(),
    z
      .array(qpSchema)
      .min(1)
      .transform((qps: number[]): number[] => [...new Set(qps)].sort((a: number, b: number): number => a - b))
      .refine(
        (qps: number[]): boolean => qps.at(-1)! - qps[0]! <= WIDEST_QP_SPREAD,
        `expected values at most ${WIDEST_QP_SPREAD} apart`,
      ),
  ),
  motion: z.enum(['none', 'intra', 'constrained']).default('none'),
  guardBand: z.int().min(0).max(254).multipleOf(2).default(0),
  guardFill: z.enum(['smear', 'mirror']).default('smear'),
  stereo: stereoSchema.optional(),
  annotations: z.boolean().default(true),
  segmentFrames: z.int().min(1).max(1200).optional(),
  name: fileNameSchema.default('omaf'),
  jobs: z.int().min(1).optional(),
  size: pairSchema(16_384).optional(),
  pixelFormat: z.enum(PIXEL_FORMATS).optional(),
});

/** The source checks the options that the schema leaves out. */
export type TileSettings = z.output<typeof schema> &
  SourceReadingOptions &
  Pick<TileOptions, 'duration' | 'frameRate' | 'seek'>;

export function parseTileOptions(options: TileOptions): TileSettings {
  const { duration, frameRate, seek, sourceColour, sourceRate, sourceAudio } = options;
  const settings = parseOptions('tile', schema, options);
  if (settings.grid && settings.layout !== 'equal')
    throw invalidOption('the layout', '"equal", which is the only one with a grid to choose,', settings.layout);
  return { ...settings, duration, frameRate, seek, sourceColour, sourceRate, sourceAudio };
}

/** Refuses the options that mean nothing for this kind of source. */
export function refuseOptions(settings: TileSettings, source: string, ...more: (keyof TileSettings)[]): void {
  for (const key of ['sourceColour', 'sourceRate', 'sourceAudio', ...more] as const)
    if (settings[key] !== undefined) throw invalidOption(key, `nothing, since the source is ${source},`, settings[key]);
}

/** The largest block that divides every tile. */
export function blockSizeOf({ tiles }: Layout): number | undefined {
  return BLOCK_SIZES.find((side: number): boolean =>
    tiles.every(({ width, height }: Size): boolean => width % side === 0 && height % side === 0),
  );
}

export function layoutFor(settings: TileSettings, stereo: StereoMode): Layout {
  const { make, usualSide, divisor } = LAYOUTS[settings.layout];
  const { tileSize = usualSide, grid = { width: 4, height: 2 }, guardBand } = settings;
  const step = divisor * BLOCK_SIZES.at(-1)!;
  if (tileSize % step > 0)
    throw invalidOption(`the tile size of the layout ${settings.layout}`, `a multiple of ${step}`, tileSize);
  const layout = forEyes(make(tileSize, grid), packingOf(stereo), guardBand);
  const smallest = Math.min(...layout.tiles.map(({ width, height }: Tile): number => Math.min(width, height)));
  if (4 * guardBand > smallest)
    throw invalidOption('the guard band', `at most ${smallest / 4}, a quarter of the smallest tile,`, guardBand);
  if (layout.tiles.length > MOST_REGIONS)
    throw new MezzanineError('LIMIT_EXCEEDED', `There would be ${layout.tiles.length} tiles, and OMAF can pack 255.`);
  return layout;
}
