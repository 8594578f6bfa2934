import { Fraction } from 'fraction.js';
import type { ProbedStream } from '../ffmpeg/probe.js';
import { type AudioChunk, deinterleave } from '../stream/audio-chunk.js';
import type { FrameRange } from '../stream/clip.js';
import { bytesOf } from '../stream/video-frame.js';
import { sampleOfFrame } from '../time/frame-time.js';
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

/** Decodes one audio track as stereo. It has an FFmpeg of its own, so that neither track can block the other. */
export class AudioDecoder {
  private readonly passes: Generator<Pass, void>;
  private readonly ending = new AbortController();
  private current: { pass: Pass; decoding: Decoding; done: number } | undefined;

  constructor(
    private readonly plan: SourcePlan,
    private readonly stream: ProbedStream,
    range: FrameRange,
  ) {
    const { frameRate, sampleRate } = plan.format;
    const first = sampleOfFrame(range.first, frameRate, sampleRate);
    const count = sampleOfFrame(range.first + range.count, frameRate, sampleRate) - first;
    this.passes = passesOf(plan.source.timeline, plan.seek, new Fraction(sampleRate), { first, count });
  }

  async read(chunk: AudioChunk): Promise<void> {
    // Where the track is shorter than the picture, the rest of the pass stays silent.
    const samples = new Float32Array(chunk.length * CHANNELS);
    for (let filled = 0; filled < chunk.length;) {
      const current = (this.current ??= await this.startPass());
      const count = Math.min(chunk.length - filled, current.pass.count - current.done);
      const time = current.pass.sourceTime.add(current.done, this.plan.format.sampleRate);
      await current.decoding.read(0, bytesOf(samples.subarray(filled * CHANNELS, (filled + count) * CHANNELS)), time);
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

  private endPass(): void {
    this.current?.decoding.close();
    this.current = undefined;
  }

  private async startPass(): Promise<{ pass: Pass; decoding: Decoding; done: number }> {
    const { plan, stream } = this;
    const pass = this.passes.next().value as Pass;
    const output = ['-map', `0:${stream.index}`, '-af', soundFilters(plan, stream, pass).join(','), '-f', 'f32le'];
    const input = indexedInput(plan.source, pass.sourceTime);
    return { pass, decoding: await Decoding.start(plan.source.path, input, [output], this.ending.signal), done: 0 };
  }
}
