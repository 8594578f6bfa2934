import { Fraction } from 'fraction.js';
import { type AudioChunk, deinterleave, type FrameRange, sampleOfFrame } from '@wave-mezzanine/core';
import type { ProbedStream } from '../ffmpeg/probe.js';
import { type Pass, passesOf, timeInPart } from './passes.js';
import type { SourcePlan } from './plan.js';
import { CHANNELS, SoundRun } from './sound-run.js';
import type { Part } from './timeline.js';

/** A loop this short is decoded once and kept: starting FFmpeg again would cost more than decoding it. */
const MAX_KEPT_SECONDS = 30;

interface OpenPass {
  readonly pass: Pass;
  /** Absent where the pass plays what was kept, or its part lacks the track. */
  readonly run?: Promise<SoundRun>;
  done: number;
}

/** Decodes one audio track as stereo. It has an FFmpeg of its own, so that no track can block another. */
class TrackDecoder {
  private readonly passes: Generator<Pass, void>;
  private readonly ending = new AbortController();
  private readonly kept = new Map<Part, Float32Array>();
  private current: OpenPass | undefined;

  constructor(
    private readonly plan: SourcePlan,
    private readonly track: ProbedStream,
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

  /** Where the track starts late or is shorter than the picture, they are silent. */
  async read(length: number): Promise<Float32Array> {
    const samples = new Float32Array(length * CHANNELS);
    for (let filled = 0; filled < length;) {
      const current = (this.current ??= this.startPass());
      const count = Math.min(length - filled, current.pass.count - current.done);
      await this.readFromPass(current, samples.subarray(filled * CHANNELS, (filled + count) * CHANNELS));
      filled += count;
      current.done += count;
      if (current.done === current.pass.count) this.endPass();
    }
    return samples;
  }

  close(): void {
    this.ending.abort();
    this.endPass();
  }

  private async readFromPass({ pass, run, done }: OpenPass, target: Float32Array): Promise<void> {
    const offset = done * CHANNELS;
    const kept = this.kept.get(pass.part);
    if (!run) return target.set(kept?.subarray(offset, offset + target.length) ?? []);
    await (await run).read(done, target);
    kept?.set(target, offset);
  }

  private endPass(): void {
    this.current?.run?.then(
      ({ decoding }: SoundRun): void => decoding.close(),
      (): void => undefined,
    );
    this.current = undefined;
  }

  /** The parts of a joined file may number their tracks differently. */
  private trackIn({ audio }: Part): ProbedStream | undefined {
    const { plan, track } = this;
    if (plan.source.soundFile || audio.includes(track)) return track;
    return audio.find(({ id }: ProbedStream): boolean => id === track.id) ?? audio[plan.source.audio.indexOf(track)];
  }

  private startPass(): OpenPass {
    const { plan } = this;
    const { length, still } = plan.source.timeline;
    const pass = this.passes.next().value as Pass;
    const track = this.trackIn(pass.part);
    if (!track || this.kept.has(pass.part)) return { pass, done: 0 };
    // Every pass but the first starts within a sample of its part's beginning.
    if (!still && length.lte(MAX_KEPT_SECONDS) && timeInPart(pass).mul(plan.format.sampleRate).lt(1)) {
      this.kept.set(pass.part, new Float32Array(pass.count * CHANNELS));
    }
    const run = SoundRun.start(plan, track, pass, this.ending.signal);
    run.then(
      ({ decoding }: SoundRun): void => decoding.onKilled(this.fail),
      // The first read gets its failure.
      (): void => undefined,
    );
    return { pass, run, done: 0 };
  }
}

/** Decodes a plan's sound: one track, or a left and a right one. */
export class AudioDecoder {
  private readonly decoders: readonly TrackDecoder[];

  constructor(plan: SourcePlan, tracks: readonly ProbedStream[], range: FrameRange, fail: (error: Error) => void) {
    this.decoders = tracks.map((track: ProbedStream): TrackDecoder => new TrackDecoder(plan, track, range, fail));
  }

  async read(chunk: AudioChunk): Promise<void> {
    const samples = await this.decoders[0]!.read(chunk.length);
    const right = await this.decoders[1]?.read(chunk.length);
    for (let i = 1; right && i < samples.length; i += CHANNELS) samples[i] = right[i]!;
    deinterleave(samples, chunk.tracks[0]!);
  }

  close(): void {
    for (const decoder of this.decoders) decoder.close();
  }
}
