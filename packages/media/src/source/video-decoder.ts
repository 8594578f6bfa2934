import type { Fraction } from 'fraction.js';
import { type FrameRange, rateArgument, rateFraction, timeOfFrame } from '@wave-mezzanine/core';
import { passthroughArguments } from '../ffmpeg/capabilities.js';
import { Decoding } from './decoding.js';
import { filterTree } from './filter-tree.js';
import { type Pass, passesOf } from './passes.js';
import { pictureFilters } from './picture-filters.js';
import type { SourcePlan } from './plan.js';
import { videoInput } from './seek.js';
import { toneMapFiles } from './tone-map.js';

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
  readonly started: { pass: Pass; output: number; shared: SharedDecoding }[];
  framesIntoPass: number;
  fail?: (error: Error) => void;
}

interface SharedDecoding {
  readonly decoding: Promise<Decoding>;
  readers: number;
}

/** The next loop's FFmpeg starts this many frames early, so that the encoder does not wait for it. */
const HEAD_START_FRAMES = 60;

const nextPass = (passes: Generator<Pass, void>): Pass | undefined => passes.next().value ?? undefined;

/**
 * Decodes a source once for any number of streams, with one FFmpeg for each loop of the source. Each stream reads
 * an output of its own, so the slowest sets the pace for all. Every stream must be read or closed.
 */
export class VideoDecoder {
  private readonly consumers: readonly Consumer[];
  private readonly open: Set<Consumer>;
  private readonly ending = new AbortController();

  constructor(requests: readonly FrameRequest[]) {
    this.consumers = requests.map(({ plan, range }: FrameRequest): Consumer => {
      const passes = passesOf(plan.source.timeline, plan.seek, rateFraction(plan.format.frameRate), range);
      return { plan, passes, upcoming: nextPass(passes), started: [], framesIntoPass: 0 };
    });
    this.open = new Set(this.consumers);
  }

  /** Calls back as soon as an FFmpeg that this request needs is killed. */
  onKilled(request: number, fail: (error: Error) => void): void {
    this.consumers[request]!.fail = fail;
  }

  /** Reads the next frame of the request with this index. */
  async read(request: number, target: Uint8Array): Promise<void> {
    const consumer = this.consumers[request]!;
    if (consumer.started.length === 0) this.startLoop(consumer.upcoming!.loop);
    const { pass, output, shared } = consumer.started[0]!;
    const loopIsNear = pass.count - consumer.framesIntoPass <= HEAD_START_FRAMES;
    if (loopIsNear && consumer.started.length === 1 && consumer.upcoming) this.startLoop(consumer.upcoming.loop);
    const decoding = await shared.decoding;
    const time = pass.sourceTime.add(timeOfFrame(consumer.framesIntoPass, consumer.plan.format.frameRate));
    if ((await decoding.read(output, target, time)) < target.length) throw decoding.endedEarly(time);
    if (++consumer.framesIntoPass < pass.count) return;
    await decoding.finish(output, time);
    consumer.framesIntoPass = 0;
    this.leavePass(consumer);
  }

  close(request: number): void {
    const consumer = this.consumers[request]!;
    this.open.delete(consumer);
    while (consumer.started.length > 0) this.leavePass(consumer);
    if (this.open.size === 0) this.ending.abort();
  }

  private leavePass(consumer: Consumer): void {
    const left = consumer.started.shift();
    if (!left) return;
    const wasLast = --left.shared.readers === 0;
    left.shared.decoding.then(
      (decoding: Decoding): void => (wasLast ? decoding.close() : decoding.discard(left.output)),
      // Whoever still reads this pass gets its failure.
      (): void => undefined,
    );
  }

  private startLoop(loop: number): void {
    // A source shorter than a slow stream's frame can leave that stream with no frame in this loop.
    const members = [...this.open].filter((consumer: Consumer): boolean => consumer.upcoming?.loop === loop);
    const shared = { decoding: this.decode(members), readers: members.length };
    shared.decoding.then(
      (decoding: Decoding): void =>
        decoding.onKilled((error: Error): void => members.forEach((member: Consumer): void => member.fail?.(error))),
      // The first read gets its failure.
      (): void => undefined,
    );
    members.forEach((consumer: Consumer, output: number): void => {
      consumer.started.push({ pass: consumer.upcoming!, output, shared });
      consumer.upcoming = nextPass(consumer.passes);
    });
  }

  private async decode(members: readonly Consumer[]): Promise<Decoding> {
    const { source } = members[0]!.plan;
    const passes = members.map((consumer: Consumer): Pass => consumer.upcoming!);
    const rates = new Set(members.map(({ plan }: Consumer): string => rateArgument(plan.format.frameRate)));
    const graph = filterTree(
      // A transport stream numbers its streams as it meets them, which depends on where it was opened.
      source.container === 'mpegts' ? '0:v:0' : `0:${source.video.index}`,
      members.map(({ plan }: Consumer, index: number): { filters: string[]; output: string } => ({
        filters: pictureFilters(plan, passes[index]!, rates.size > 1),
        output: `v${index}`,
      })),
    );
    const passthrough = await passthroughArguments();
    const outputs = passes.map(({ count }: Pass, index: number): string[] => [
      ...['-map', `[v${index}]`, '-frames:v', String(count), ...passthrough],
      // More threads would only queue more frames.
      ...['-threads', '1', '-f', 'rawvideo'],
    ]);
    const earliest = passes
      .map((pass: Pass): Fraction => pass.sourceTime)
      .reduce((a: Fraction, b: Fraction): Fraction => (a.lt(b) ? a : b));
    const files = toneMapFiles(members.find(({ plan }: Consumer): unknown => plan.toneMapFrom)?.plan.toneMapFrom);
    const quirks = source.x264Build ? ['-x264_build', String(source.x264Build)] : [];
    const input = [...quirks, ...(await videoInput(source, earliest, this.ending.signal))];
    return Decoding.start(source.path, [...input, '-filter_complex', graph], outputs, this.ending.signal, files);
  }
}
