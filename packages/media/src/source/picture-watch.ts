import { isDeepStrictEqual } from 'node:util';
import { reportsDamage, reportsLostMatroska } from './damage.js';
import type { SourceInfo } from './inspect.js';
import type { PartClock } from './part-clock.js';
import { firstFacts, formOf, type PictureFacts, type PictureForm, serves } from './picture-form.js';
import { PictureReports, type ReportedPicture } from './picture-reports.js';
import { settlingPictures } from './seek.js';
import { pictureRate } from './source-picture.js';
import type { Part, ShapeChange } from './timeline.js';

/** Their packets can say "the same again", for which the decoder gives no picture. */
const CODECS_THAT_SKIP = /^(mpeg4|theora|vc1|wmv3)$/;
/** A larger step back is no slip of a muxer's. */
const RESTART_SECONDS = 1;

/** Follows the pictures that one FFmpeg decodes, to tell which of the frames that it makes from them are right. */
export class PictureWatch {
  readonly reports: PictureReports;
  /** The first picture to be shown that the filters were not made for. */
  change: { readonly time: number; readonly form: PictureForm } | undefined;
  /** The time of the first picture that cannot be put in its place, and why. */
  disorder: { readonly time: number; readonly cause: 'timestamps' | 'filters' } | undefined;
  /** The time after which the demuxer skipped pictures. */
  hole: number | undefined;
  /** The time of the latest picture. */
  latest = -Infinity;
  /** How many were due by the first frame, from the first that stands alone. */
  private surePictures = 0;
  private startedBadly = false;
  private demuxerFailed = false;
  private known: { facts: PictureFacts; form: PictureForm; isServed: boolean } | undefined;

  /** `due` is the time of the first picture that any stream needs. */
  constructor(
    private readonly source: SourceInfo,
    private readonly part: Part,
    private readonly form: PictureForm,
    private readonly clock: PartClock,
    private readonly due: number,
  ) {
    this.reports = new PictureReports(firstFacts(part), (picture: ReportedPicture): void => this.see(picture));
  }

  /** Whether the pictures are those that a decode from the start gives. A deinterlacer also needs the one before. */
  get startedSurely(): boolean {
    const unshown = settlingPictures(this.part.video) + (this.form.deinterlacer ? 1 : 0);
    return !this.startedBadly && this.surePictures > unshown;
  }

  /** Where the pictures have run out before the last one that the container lists: the time at which they did. */
  get earlyEnd(): number | undefined {
    const { part, source, latest } = this;
    if (source.timeline.still || CODECS_THAT_SKIP.test(part.video.codec_name ?? '')) return undefined;
    const duration = Math.max(part.lastFrameDuration, 1 / pictureRate(part.video));
    // A video's last timestamp may be a guess.
    const slack = source.sequence ? 1.5 : 2.5;
    return latest < part.length.valueOf() - slack * duration ? latest : undefined;
  }

  hear(line: string): void {
    this.reports.hear(line);
    this.startedBadly ||= this.surePictures === 0 && reportsDamage(line);
    this.demuxerFailed ||= reportsLostMatroska(line);
  }

  private see({ number, ticks, standsAlone, facts: reported }: ReportedPicture): void {
    const time = this.clock.timeOf(ticks, number);
    const isFirst = this.latest === -Infinity;
    if (!isFirst && number === 0) this.disorder ??= { time: this.latest, cause: 'filters' };
    if (time < this.latest - RESTART_SECONDS) this.disorder ??= { time: this.latest, cause: 'timestamps' };
    const skipsSome = !isFirst && time > this.due && time - this.latest > 1.5 / pictureRate(this.part.video);
    if (this.demuxerFailed && skipsSome) this.hole ??= this.latest;
    this.latest = Math.max(this.latest, time);
    if (time <= this.due && (standsAlone || this.surePictures > 0)) this.surePictures++;
    if (time >= this.clock.end && !isFirst) return;

    const margin = 0.25 / pictureRate(this.part.video);
    const shape = this.part.multiplex?.shapes.findLast((change: ShapeChange): boolean => change.time <= time + margin);
    const facts = shape ? { ...reported, pixelAspect: shape.pixelAspect } : reported;
    if (!isDeepStrictEqual(facts, this.known?.facts)) {
      const form = formOf(this.source, this.part, facts);
      this.known = { facts, form, isServed: serves(this.form, form) };
    }
    const { form, isServed } = this.known!;
    // Each picture that is due by the first frame takes the place of the one before it.
    if (isFirst || time <= this.due) this.change = isServed ? undefined : { time: -Infinity, form };
    else if (!isServed) this.change ??= { time, form };
  }
}
