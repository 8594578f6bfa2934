import { ratioValue } from '../ffmpeg/probe.js';
import { FILTER_TICKS } from './part-clock.js';
import type { PictureFacts } from './picture-form.js';
import { knownTag } from './source-colour.js';

/** One picture that the decoder gave. */
export interface ReportedPicture {
  /** It counts from 0 again if FFmpeg rebuilds its filters. */
  readonly number: number;
  readonly ticks: number;
  /** The decoder, and not only the container, says that it needs no other picture. */
  readonly standsAlone: boolean;
  readonly facts: PictureFacts;
}

/** Raw frames carry no time or format, so these filters have FFmpeg report each picture that goes into the graph. */
export const REPORT_PICTURES: readonly string[] = [`settb=1/${FILTER_TICKS}`, 'showinfo=checksum=0'];

const MARK = 4_242_000;
/** Has FFmpeg report each frame of an output. The pictures that it was made from have all been reported by then. */
export const reportFrames = (output: number): string => `setpts='print(-${MARK + output})*0+PTS'`;

// None is tied to the start of a line, as another of FFmpeg's threads may have left one unfinished.
const PICTURE = /n: *(\d+) pts: *(-?\d+) .* sar:(\d+\/\d+) s:(\d+)x(\d+) i:(\w) iskey:(\d) type:(.)/;
const COLOUR = /color_range:(\S+) color_space:(\S+) color_primaries:\S+ color_trc:([\w-]+)/;
const FRAME = /-(4242\d{3})\.0+/;

/** Reads those reports from FFmpeg's log. */
export class PictureReports {
  private readonly frames: number[] = [];
  /** It waits for the line that gives its colour. */
  private pending: ReportedPicture | undefined;

  /** `usual` gives the tags that a picture lacks. */
  constructor(
    private readonly usual: PictureFacts,
    private readonly onPicture: (picture: ReportedPicture) => void,
  ) {}

  framesOf(output: number): number {
    return this.frames[output] ?? 0;
  }

  hear(line: string): void {
    const picture = PICTURE.exec(line);
    const colour = COLOUR.exec(line);
    const frame = FRAME.exec(line);
    if (picture ?? frame) this.flush();
    if (picture) {
      const [, number, ticks, shape, width, height, scan, isKey, type = ''] = picture;
      const size = { width: Number(width), height: Number(height) };
      const facts = { ...this.usual, ...size, pixelAspect: ratioValue(shape) ?? 1, interlaced: scan !== 'P' };
      const standsAlone = isKey === '1' && !/[PB]/.test(type);
      this.pending = { number: Number(number), ticks: Number(ticks), standsAlone, facts };
    }
    if (colour && this.pending) {
      const { facts } = this.pending;
      const [range = facts.range, matrix = facts.matrix, transfer = facts.transfer] = colour.slice(1).map(knownTag);
      this.pending = { ...this.pending, facts: { ...facts, range, matrix, transfer } };
    }
    if (frame) this.frames[Number(frame[1]) - MARK] = this.framesOf(Number(frame[1]) - MARK) + 1;
  }

  private flush(): void {
    if (this.pending) this.onPicture(this.pending);
    this.pending = undefined;
  }
}
