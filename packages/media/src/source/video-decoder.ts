import { abortError, type FrameRange, rateFraction, type Rect, timeOfFrame } from '@wave-mezzanine/core';
import { type Pass, passesOf } from './passes.js';
import { type Lessons, PictureRun, type RunOutput } from './picture-run.js';
import type { SourcePlan } from './plan.js';

export interface FrameRequest {
  readonly plan: SourcePlan;
  readonly range: FrameRange;
}

/** One stream's place in the decode. */
interface Consumer {
  readonly plan: SourcePlan;
  readonly passes: Generator<Pass, void>;
  /** The first of its passes that no FFmpeg has been started for. */
  upcoming: Pass | undefined;
  readonly seats: Seat[];
  fail?: (error: Error) => void;
}

/** One stream's share of one run. */
interface Seat extends RunOutput {
  readonly consumer: Consumer;
  readonly output: number;
  readonly shared: SharedRun;
  /** How many frames it is to give: fewer than its pass has, once another run has taken over. */
  count: number;
  done: number;
}

interface SharedRun {
  readonly run: Promise<PictureRun>;
  readonly seats: Set<Seat>;
  isReplaced: boolean;
}

/** The next pass's FFmpeg starts this many frames early, so that the encoder does not wait for it. */
const HEAD_START_FRAMES = 60;

const nextPass = (passes: Generator<Pass, void>): Pass | undefined => passes.next().value ?? undefined;

/**
 * Decodes a source once for any number of streams, with one FFmpeg for each pass, and another wherever the picture
 * changes its form. Each stream reads an output of its own, so the slowest sets the pace for all. Every stream must
 * be read or closed.
 */
export class VideoDecoder {
  private readonly consumers: readonly Consumer[];
  private readonly open: Set<Consumer>;
  private readonly ending = new AbortController();

  constructor(requests: readonly FrameRequest[]) {
    this.consumers = requests.map(({ plan, range }: FrameRequest): Consumer => {
      const passes = passesOf(plan.source.timeline, plan.seek, rateFraction(plan.format.frameRate), range);
      return { plan, passes, upcoming: nextPass(passes), seats: [] };
    });
    this.open = new Set(this.consumers);
  }

  /** Calls back as soon as an FFmpeg that this request needs is killed. */
  onKilled(request: number, fail: (error: Error) => void): void {
    this.consumers[request]!.fail = fail;
  }

  /** Reads the next frame of the request with this index, and gives the place of the picture in it. */
  async read(request: number, target: Uint8Array): Promise<Rect> {
    const consumer = this.consumers[request]!;
    const { seats } = consumer;
    while (this.open.has(consumer)) {
      if (seats.length === 0) this.startTurn(consumer.upcoming!.turn);
      const seat = seats[0]!;
      const endIsNear = seat.count - seat.done <= HEAD_START_FRAMES;
      if (endIsNear && seats.length === 1 && consumer.upcoming) this.startTurn(consumer.upcoming.turn);
      const run = await seat.shared.run;
      const place = seat.done < seat.count ? await run.read(seat.output, seat.done, target) : undefined;
      if (place) seat.done++;
      else this.replace(seat.shared, run);
      if (seat.done >= seat.count) this.leave(consumer);
      if (place) return place;
    }
    throw abortError();
  }

  close(request: number): void {
    const consumer = this.consumers[request]!;
    this.open.delete(consumer);
    while (consumer.seats.length > 0) this.leave(consumer);
    if (this.open.size === 0) this.ending.abort();
  }

  private leave(consumer: Consumer): void {
    const seat = consumer.seats.shift();
    if (!seat) return;
    seat.shared.seats.delete(seat);
    const wasLast = seat.shared.seats.size === 0;
    seat.shared.run.then(
      ({ decoding }: PictureRun): void => (wasLast ? decoding.close() : decoding.discard(seat.output)),
      // Whoever still reads this run gets its failure.
      (): void => undefined,
    );
  }

  private startTurn(turn: number): void {
    // A part shorter than a slow stream's frame can leave that stream with no frame in this turn.
    const members = [...this.open].filter((consumer: Consumer): boolean => consumer.upcoming?.turn === turn);
    const passes = new Map(members.map((consumer: Consumer): [Consumer, Pass] => [consumer, consumer.upcoming!]));
    for (const seat of this.start(passes, { failedSeeks: 0 })) {
      seat.consumer.seats.push(seat);
      seat.consumer.upcoming = nextPass(seat.consumer.passes);
    }
  }

  /** Starts a run for the frames that `run` gets wrong. Each stream moves to it on reaching them. */
  private replace(shared: SharedRun, run: PictureRun): void {
    if (shared.isReplaced) return;
    shared.isReplaced = true;
    const rests = new Map<Consumer, Pass>();
    for (const seat of shared.seats) {
      const { plan, pass } = seat;
      seat.count = run.rightFrames(seat.output);
      const sourceTime = pass.sourceTime.add(timeOfFrame(seat.count, plan.format.frameRate));
      if (seat.count < pass.count) rests.set(seat.consumer, { ...pass, sourceTime, count: pass.count - seat.count });
    }
    for (const seat of this.start(rests, run.lessons)) {
      const { seats } = seat.consumer;
      seats.splice(seats.findIndex((earlier: Seat): boolean => earlier.shared === shared) + 1, 0, seat);
    }
  }

  private start(passes: ReadonlyMap<Consumer, Pass>, lessons: Lessons): Seat[] {
    if (passes.size === 0) return [];
    const outputs = Array.from(passes, ([{ plan }, pass]: [Consumer, Pass]): RunOutput => ({ plan, pass }));
    const shared: SharedRun = {
      run: PictureRun.start(outputs, lessons, this.ending.signal),
      seats: new Set(),
      isReplaced: false,
    };
    for (const [consumer, pass] of passes) {
      shared.seats.add({
        consumer,
        plan: consumer.plan,
        pass,
        output: shared.seats.size,
        shared,
        count: pass.count,
        done: 0,
      });
    }
    shared.run.then(
      (run: PictureRun): void =>
        run.onKilled((error: Error): void => shared.seats.forEach((seat: Seat): void => seat.consumer.fail?.(error))),
      // The first read gets its failure.
      (): void => undefined,
    );
    return [...shared.seats];
  }
}
