import { temporaryFolder } from '@wave-mezzanine/media';
import { conversionOf, type Target } from './conversion.js';
import { type Clip, type ClipRequest, decodeTogether } from './decode-together.js';
import { pictureBytes } from './picture-format.js';
import type { Side } from './picture-reader.js';
import type { Comparison } from './picture-source.js';

/** Of one video's decoded pictures. Scoring more takes so long that the start of a decoder hardly counts. */
const SHORT_BYTES = 32 * 2 ** 20;
const MOST_BYTES = 128 * 2 ** 20;
/** A command line must fit on Windows, and FFmpeg holds all of its decoders at once. */
const MOST_VIDEOS = 24;

const decodedBytes = ({ video }: Side, target: Target): number =>
  video.pictureEstimate * Math.max(pictureBytes(target), pictureBytes({ ...video, lumaOnly: target.lumaOnly }));

export const isShort = ({ sides, target }: Comparison): boolean =>
  sides.every((side: Side): boolean => decodedBytes(side, target) <= SHORT_BYTES);

const keyOf = (side: Side, target: Target): string => JSON.stringify([side.video.input, conversionOf(side, target)]);

/** Short pairs whose videos are decoded together. Close it however the work ends. */
export class ClipGroup {
  /** The pairs that have yet to be scored. */
  readonly waiting = new Set<Comparison>();
  private readonly requests = new Map<string, ClipRequest>();
  private readonly closing = new AbortController();
  private bytes = 0;
  private folder: ReturnType<typeof temporaryFolder> | undefined;
  private clips: Promise<(Clip | undefined)[]> | undefined;

  constructor(private readonly signal: AbortSignal | undefined) {}

  get isFull(): boolean {
    return this.bytes >= MOST_BYTES || this.requests.size >= MOST_VIDEOS;
  }

  add(comparison: Comparison): void {
    const { sides, target } = comparison;
    this.waiting.add(comparison);
    for (const side of sides) {
      const [{ video }, conversion, key] = [side, conversionOf(side, target), keyOf(side, target)];
      // Versions of FFmpeg differ in how they crop and turn pictures, which a file's own decoder allows for.
      if (!conversion || video.source?.picture.uprightFilters.length || this.requests.has(key)) continue;
      this.requests.set(key, { video, conversion, bytes: pictureBytes(target) });
      this.bytes += decodedBytes(side, target);
    }
  }

  /** Starts the decoding, unless it has been started. It never fails, as each video can still be decoded alone. */
  decode(): Promise<(Clip | undefined)[]> {
    const start = async (): Promise<(Clip | undefined)[]> => {
      if (this.requests.size === 0) return [];
      this.folder = temporaryFolder();
      const signal = AbortSignal.any([this.closing.signal, ...(this.signal ? [this.signal] : [])]);
      return decodeTogether([...this.requests.values()], this.folder.path, signal);
    };
    return (this.clips ??= start().catch((): [] => []));
  }

  async withClips({ sides, target }: Comparison): Promise<Comparison> {
    const [clips, keys] = [await this.decode(), [...this.requests.keys()]];
    const withClip = (side: Side): Side => ({ ...side, clip: clips[keys.indexOf(keyOf(side, target))] });
    return { sides: [withClip(sides[0]), withClip(sides[1])], target };
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.clips;
    this.folder?.remove();
  }
}
