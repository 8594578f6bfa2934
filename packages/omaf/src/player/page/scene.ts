import type { Rectangle } from '../../format/packing.js';
import type { Signalling } from '../../format/signalling.js';

/** All that a picture needs to be shown. It stays with the picture, since the next segment may be packed otherwise. */
export interface Scene {
  /** Of the track or the image. */
  readonly name: string;
  readonly signalling: Signalling;
  /** Where each tile is, in parts of the picture. None in a picture that is not tiled. */
  readonly places: readonly (Rectangle | undefined)[];
  /** For each tile, whether it has its higher resolution and its best quality. */
  readonly isHigh: readonly boolean[];
}
