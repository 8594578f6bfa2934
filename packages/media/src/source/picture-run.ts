import type { Fraction } from 'fraction.js';
import {
  fitInside,
  least,
  type MezzanineError,
  rateArgument,
  type Rect,
  timeOfFrame,
  toMezzanineError,
} from '@wave-mezzanine/core';
import { passthroughArguments } from '../ffmpeg/capabilities.js';
import { damagedSource, unsteadySource } from './damage.js';
import { Decoding } from './decoding.js';
import { filterTree } from './filter-tree.js';
import { FrameSchedule, PartClock } from './part-clock.js';
import { type Pass, timeInPart } from './passes.js';
import { pictureFilters } from './picture-filters.js';
import { firstFacts, formOf, type PictureForm } from './picture-form.js';
import { REPORT_PICTURES, reportFrames } from './picture-reports.js';
import { PictureWatch } from './picture-watch.js';
import type { SourcePlan } from './plan.js';
import { pictureInput } from './seek.js';
import { toneMapFiles } from './tone-map.js';

/** The frames that one stream wants from a run. */
export interface RunOutput {
  readonly plan: SourcePlan;
  readonly pass: Pass;
}

/** What a run has learned from those before it. */
export interface Lessons {
  /** Default: that of the part's first picture. */
  readonly form?: PictureForm;
  readonly failedSeeks: number;
}

const timeOf = ({ plan, pass }: RunOutput, frame: number): Fraction =>
  pass.sourceTime.add(timeOfFrame(frame, plan.format.frameRate));

/**
 * One FFmpeg that makes frames from one part of a source, for any number of streams. It is started on two guesses:
 * that its seek lands well, and that the pictures keep one form. It gives no frame for which either proves wrong.
 */
export class PictureRun {
  private constructor(
    readonly decoding: Decoding,
    private readonly outputs: readonly (RunOutput & { schedule: FrameSchedule })[],
    private readonly watch: PictureWatch,
    private readonly guesses: Required<Lessons> & { hasSought: boolean },
  ) {}

  static async start(wanted: readonly RunOutput[], lessons: Lessons, signal: AbortSignal): Promise<PictureRun> {
    const { source } = wanted[0]!.plan;
    const { part } = wanted[0]!.pass;
    const { form = formOf(source, part, firstFacts(part)), failedSeeks } = lessons;
    const outputs = wanted.map((output: RunOutput): RunOutput & { schedule: FrameSchedule } => ({
      ...output,
      schedule: new FrameSchedule(output.pass, output.plan.format),
    }));
    const earliest = wanted
      .map(({ pass }: RunOutput): Fraction => timeInPart(pass))
      .reduce((a: Fraction, b: Fraction): Fraction => (a.lt(b) ? a : b));
    if (form.changesDynamicRange)
      throw unsteadySource(source.path, 'dynamic range', part.start.add(earliest).valueOf());
    const { args, stream, origin, hasSought } = await pictureInput(source, part, earliest, failedSeeks);
    const clock = new PartClock(part, origin);
    const hasOtherRates =
      new Set(wanted.map(({ plan }: RunOutput): string => rateArgument(plan.format.frameRate))).size > 1;
    const graph = filterTree(
      stream,
      wanted.map(({ plan, pass }: RunOutput, index: number): { filters: string[]; output: string } => ({
        filters: [
          ...REPORT_PICTURES,
          ...pictureFilters(plan, pass, { form, clock, hasOtherRates }),
          reportFrames(index),
        ],
        output: `v${index}`,
      })),
    );
    const passthrough = await passthroughArguments();
    const pipes = wanted.map(({ pass }: RunOutput, index: number): string[] => [
      ...['-map', `[v${index}]`, '-frames:v', String(pass.count), ...passthrough],
      // More threads would only queue more frames.
      ...['-threads', '1', '-f', 'rawvideo'],
    ]);
    const due = least(outputs.map(({ schedule }: { schedule: FrameSchedule }): number => schedule.due));
    const watch = new PictureWatch(source, part, form, clock, due);
    const decoding = await Decoding.start(source.path, [...args, '-filter_complex', graph], pipes, signal, {
      files: toneMapFiles(wanted.find(({ plan }: RunOutput): unknown => plan.toneMapFrom)?.plan.toneMapFrom),
      stamping: { track: part.video, origin: origin.sub(part.start) },
      onLog: (line: string): void => watch.hear(line),
    });
    return new PictureRun(decoding, outputs, watch, { form, failedSeeks, hasSought });
  }

  /** For the run that takes over from this one. */
  get lessons(): Lessons {
    const { form, failedSeeks } = this.guesses;
    return this.seekFailed ? { form, failedSeeks: failedSeeks + 1 } : { form: this.watch.change!.form, failedSeeks };
  }

  /** Calls back if something else stops its FFmpeg. */
  onKilled(fail: (error: Error) => void): void {
    this.decoding.onKilled((error: Error): void => {
      if (!this.soughtInVain) fail(error);
    });
  }

  /** How many of an output's frames are right, as far as is known. */
  rightFrames(output: number): number {
    const { pass, schedule } = this.outputs[output]!;
    const changeAt = schedule.frameAt(this.watch.change?.time ?? Infinity);
    return this.seekFailed ? 0 : Math.max(0, Math.min(changeAt, pass.count));
  }

  /** Reads an output's next frame, and gives the place of the picture in it, or nothing if another run must make it. */
  async read(output: number, frame: number, target: Uint8Array): Promise<Rect | undefined> {
    const { decoding, watch } = this;
    const wanted = this.outputs[output]!;
    const time = timeOf(wanted, frame);
    const failure = await decoding.read(output, target, time).then(
      (length: number): MezzanineError | undefined => (length < target.length ? decoding.endedEarly(time) : undefined),
      (error: unknown): MezzanineError => toMezzanineError(error),
    );
    if (failure && failure.code !== 'SOURCE_DAMAGED' && !this.soughtInVain) throw failure;
    await decoding.until((): boolean => watch.reports.framesOf(output) > frame);
    if (frame >= this.rightFrames(output)) return undefined;
    const { path } = wanted.plan.source;
    // The decoder is ahead of the frame that is being read, and so nearer to the fault.
    const reached = Math.max(time.valueOf(), wanted.pass.part.start.valueOf() + watch.latest);
    if (failure) throw damagedSource(path, Math.min(reached, await decoding.lostFrom()), failure.log);
    const isPast = (partTime: number | undefined): boolean => frame > wanted.schedule.frameAt(partTime ?? Infinity);
    if (isPast(watch.hole) || isPast(watch.earlyEnd)) throw damagedSource(path, time.valueOf(), decoding.log);
    if (watch.disorder && isPast(watch.disorder.time)) throw unsteadySource(path, watch.disorder.cause, time.valueOf());
    if (frame === wanted.pass.count - 1) await decoding.finish(output, time);
    return fitInside(this.guesses.form.displayAspect, wanted.plan.format);
  }

  /** The oldest FFmpeg crashes where a seek leaves it no picture at all. That too only calls for another seek. */
  private get soughtInVain(): boolean {
    return this.guesses.hasSought && this.watch.latest === -Infinity;
  }

  private get seekFailed(): boolean {
    return this.guesses.hasSought && !this.watch.startedSurely;
  }
}
