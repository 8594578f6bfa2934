import type { Fraction } from 'fraction.js';
import { rateArgument, rateFraction, type StreamFormat } from '@wave-mezzanine/core';
import { ratioValue } from '../ffmpeg/probe.js';
import { CLOCK_PERIOD, TICKS } from './containers/multiplex-scan.js';
import { type Pass, timeInPart } from './passes.js';
import { firstField, pictureRate } from './source-picture.js';
import { originOf, type Part } from './timeline.js';

/** Filters count this many ticks a second, which holds MPEG's timestamps, milliseconds and their halves exactly. */
export const FILTER_TICKS = 100 * TICKS;
/** Keeps every picture off the very edge between two frames, where rounding would decide differently after a seek. */
const TIE_BREAK = Math.PI * 1e-7;
const BARE_BITSTREAMS = /^(mpegvideo|m4v|h264|hevc|vvc|vc1)$/;
const WRAP_SECONDS = CLOCK_PERIOD / TICKS;

/** Pictures a second, where each field makes one. */
export const shownRate = (part: Part): number => pictureRate(part.video) * (firstField(part) ? 2 : 1);

/** Turns timestamps into times from the start of a part: here, and as an expression for FFmpeg. */
export class PartClock {
  /** What comes at this time or later is past the part's last picture. */
  readonly end: number;
  private readonly origin: number;
  /** Present where FFmpeg may have added a whole turn of MPEG's clock, which depends on where it started to read. */
  private readonly middle: number | undefined;
  /** Present where pictures are counted: the ticks of the first, and from each to the next. */
  private readonly counting: readonly [number, number] | undefined;
  /** A bare bitstream has no timestamps, and FFmpeg and ffprobe may start the ones that they make up differently. */
  private readonly isBare: boolean;
  private firstStamp = 0;

  constructor(part: Part, origin: Fraction) {
    this.isBare = BARE_BITSTREAMS.test(part.file.format.format_name);
    this.counting = part.multiplex?.isCounted
      ? [originOf(part, false).mul(FILTER_TICKS).valueOf(), FILTER_TICKS / ratioValue(part.video.r_frame_rate)!]
      : undefined;
    this.origin = this.isBare ? 0 : origin.valueOf();
    this.end = part.length.valueOf() - Math.min(part.lastFrameDuration, 1 / shownRate(part)) / 4;
    this.middle = part.multiplex && part.length.valueOf() / 2;
  }

  /** They stamp the pictures anew, where FFmpeg's own stamps will not do. */
  get stampFilters(): string[] {
    if (this.isBare) return ['setpts=PTS-STARTPTS'];
    return this.counting ? [`setpts=${this.counting[0]}+N*${this.counting[1]}`] : [];
  }

  get expression(): string {
    const time = `(PTS/${FILTER_TICKS}-(${this.origin}))`;
    if (this.middle === undefined) return time;
    return `(${time}-${WRAP_SECONDS}*floor((${time}-${this.middle})/${WRAP_SECONDS}+0.5))`;
  }

  /** Call it for each picture in turn. */
  timeOf(stamp: number, index: number): number {
    if (this.isBare && index === 0) this.firstStamp = stamp;
    const ticks = this.counting ? Math.trunc(this.counting[0] + index * this.counting[1]) : stamp - this.firstStamp;
    const time = ticks / FILTER_TICKS - this.origin;
    if (this.middle === undefined) return time;
    return time - WRAP_SECONDS * Math.floor((time - this.middle) / WRAP_SECONDS + 0.5);
  }
}

/** Which picture each frame of a pass shows: the last one that is due by the frame's time. */
export class FrameSchedule {
  /** The latest time that the picture of the first frame can have. */
  readonly due: number;
  private readonly rate: number;

  constructor(
    private readonly pass: Pass,
    private readonly format: StreamFormat,
  ) {
    this.rate = rateFraction(format.frameRate).valueOf();
    // Timestamps are rounded by containers and jittered by cameras, so a picture that is nearly due counts as due.
    this.due = timeInPart(pass).valueOf() + 0.25 / Math.max(this.rate, shownRate(pass.part)) + TIE_BREAK;
  }

  /** The first frame by which a picture of this time is due. It is negative for one before the pass. */
  frameAt(time: number): number {
    return Math.ceil((time - this.due) * this.rate);
  }

  filters(clock: PartClock): string[] {
    const frame = `ceil((${clock.expression}-${this.due})*${this.rate})`;
    const placed = `if(lt(${clock.expression},${clock.end}),${frame},max(${frame},${this.pass.count}))`;
    return [
      `settb=1/${FILTER_TICKS}`,
      `setpts='${placed}*${FILTER_TICKS / this.rate}'`,
      `fps=fps=${rateArgument(this.format.frameRate)}:start_time=0`,
    ];
  }
}
