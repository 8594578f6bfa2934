import { damagedSource } from '@wave-mezzanine/media';
import { PictureDecoding } from '@wave-mezzanine/verify';
import { pictureBytes, type ScoredVideo } from './open-video.js';

export interface Picture {
  readonly bytes: Uint8Array;
  /** In seconds. */
  readonly time: number;
}

/** A file's pictures by their index, in the reference's size and format. Close it however the reading ends. */
export class PictureSource {
  /** How many pictures have been decoded. */
  count = 0;
  private readonly held = new Map<number, Picture>();

  private constructor(
    private readonly path: string,
    private readonly decoding: PictureDecoding,
    private readonly bytes: Uint8Array,
    private readonly wanted: ReadonlySet<number> | undefined,
  ) {}

  /** Those of the `wanted` pictures that are passed on the way to another are held until they are asked for. */
  static async open(
    video: ScoredVideo,
    reference: ScoredVideo,
    wanted: ReadonlySet<number> | undefined,
    signal: AbortSignal | undefined,
  ): Promise<PictureSource> {
    const scaling = [
      ':flags=bicubic',
      // A raw file is taken to have the other file's range.
      video.range && reference.range ? `:out_range=${reference.range === 'full' ? 'pc' : 'tv'}` : '',
      video.range === 'full' && !reference.range ? ':out_range=pc' : '',
      video.isRgb ? ':out_color_matrix=bt709' : '',
    ].join('');
    const filters = `format=${reference.pixelFormat}`;
    const decoding = await PictureDecoding.start({ ...video, size: reference.size, scaling, filters, signal });
    return new PictureSource(video.path, decoding, new Uint8Array(pictureBytes(reference)), wanted);
  }

  /** Gives nothing past the end. The next call may overwrite the picture. */
  async take(index: number): Promise<Picture | undefined> {
    const { decoding, bytes, held } = this;
    const early = held.get(index);
    if (held.delete(index)) return early;
    for (;;) {
      const more = await decoding.read(bytes);
      if (decoding.damage) throw damagedSource(this.path, decoding.damage.time, decoding.damage.log);
      if (!more) return undefined;
      const { time } = decoding;
      if (this.count++ === index) return { bytes, time };
      if (this.wanted?.has(this.count - 1)) held.set(this.count - 1, { bytes: bytes.slice(), time });
    }
  }

  /** Decodes the rest, to count it and to learn of any damage. */
  async finish(): Promise<number> {
    await this.take(Infinity);
    return this.count;
  }

  close(): void {
    this.decoding.close();
  }
}
