import { Fraction } from 'fraction.js';
import { type AudioChunk, bytesOf, deinterleave, type FrameRange, sampleOfFrame } from '@wave-mezzanine/core';
import type { ProbedStream } from '../ffmpeg/probe.js';
import { Decoding } from './decoding.js';
import { type Pass, passesOf } from './passes.js';
import { shiftFilters } from './picture-filters.js';
import type { SourcePlan } from './plan.js';
import { indexedInput } from './seek.js';

const CHANNELS = 2;

function soundFilters({ source, format }: SourcePlan, stream: ProbedStream, pass: Pass): string[] {
  return [
    ...shiftFilters('a', source.timeline.origin.add(pass.sourceTime)),
    'atrim=start=0',
    // FFmpeg's own upmix would be 3 dB down.
    ...(stream.channels === 1 ? ['pan=stereo|c0=c0|c1=c0'] : []),
    // Sound that starts late, or has gaps, is filled with silence; and a downmix is scaled so that it cannot clip.
    `aresample=${format.sampleRate}:min_comp=0.00001:min_hard_comp=0.02:first_pts=0:rematrix_maxval=1`,
    'aformat=sample_fmts=flt:channel_layouts=stereo',
    `atrim=end_sample=${pass.count}`,
  ];
}

/** A loop this short is decoded once and kept: starting FFmpeg again would cost more than decoding it. */
const MAX_KEPT_SECONDS = 30;

interface OpenPass {
  readonly pass: Pass;
  /** Absent where the pass plays the kept loop. */
  readonly decoding: Promise<Decoding> | undefined;
  done: number;
}

/** Decodes one audio track as stereo. It has an FFmpeg of its own, so that neither track can block the other. */
export class AudioDecoder {
  private readonly passes: Generator<Pass, void>;
  private readonly ending = new AbortController();
  private current: OpenPass | undefined;
  private keptLoop: Float32Array | undefined;

  constructor(
    private readonly plan: SourcePlan,
    private readonly stream: ProbedStream,
    range: FrameRange,
    private readonly fail: (error: Error) => void,
  ) {
    const { frameRate, sampleRate } = plan.format;
    const first = sampleOfFrame(range.first, frameRate, sampleRate);
    const count = sampleOfFrame(range.first + range.count, frameRate, sampleRate) - first;
    this.passes = passesOf(plan.source.timeline, plan.seek, new Fraction(sampleRate), { first, count });
    // Started now, so that it is ready when the first picture is.
    this.current = this.startPass();
  }

  async read(chunk: AudioChunk): Promise<void> {
    // Where the track is shorter than the picture, the rest of the pass stays silent.
    const samples = new Float32Array(chunk.length * CHANNELS);
    for (let filled = 0; filled < chunk.length;) {
      const current = (this.current ??= this.startPass());
      const count = Math.min(chunk.length - filled, current.pass.count - current.done);
      await this.readFromPass(current, samples.subarray(filled * CHANNELS, (filled + count) * CHANNELS));
      filled += count;
      current.done += count;
      if (current.done === current.pass.count) this.endPass();
    }
    deinterleave(samples, chunk.tracks[0]!);
  }

  close(): void {
    this.ending.abort();
    this.endPass();
  }

  private async readFromPass({ pass, decoding, done }: OpenPass, target: Float32Array): Promise<void> {
    const offset = done * CHANNELS;
    if (!decoding) return target.set(this.keptLoop!.subarray(offset, offset + target.length));
    await (await decoding).read(0, bytesOf(target), pass.sourceTime.add(done, this.plan.format.sampleRate));
    this.keptLoop?.set(target, offset);
  }

  private endPass(): void {
    this.current?.decoding?.then(
      (decoding: Decoding): void => decoding.close(),
      (): void => undefined,
    );
    this.current = undefined;
  }

  private startPass(): OpenPass {
    const { plan, stream } = this;
    const { sampleRate } = plan.format;
    const pass = this.passes.next().value as Pass;
    if (this.keptLoop) return { pass, decoding: undefined, done: 0 };
    // Every pass but the first starts within a sample of the source's beginning.
    if (pass.sourceTime.mul(sampleRate).lt(1) && pass.count <= MAX_KEPT_SECONDS * sampleRate) {
      this.keptLoop = new Float32Array(pass.count * CHANNELS);
    }
    const output = ['-map', `0:${stream.index}`, '-af', soundFilters(plan, stream, pass).join(','), '-f', 'f32le'];
    const decoding = Decoding.start(
      plan.source.path,
      indexedInput(plan.source, pass.sourceTime),
      [output],
      this.ending.signal,
    );
    decoding.then(
      (started: Decoding): void => started.onKilled(this.fail),
      // The first read gets its failure.
      (): void => undefined,
    );
    return { pass, decoding, done: 0 };
  }
}
