import type { Fraction } from 'fraction.js';
import { bytesOf } from '@wave-mezzanine/core';
import type { ProbedStream } from '../ffmpeg/probe.js';
import { Decoding } from './decoding.js';
import { FILTER_TICKS, PartClock } from './part-clock.js';
import { type Pass, timeInPart } from './passes.js';
import type { SourcePlan } from './plan.js';
import { soundInput } from './seek.js';
import { stereoFilters } from './sound-choice.js';

export const CHANNELS = 2;
/** So that the resampler has what follows the last sample. */
const OVERRUN_SECONDS = 0.01;
const BLOCK_REPORT = /n:(\d+) pts:(-?\d+) .* nb_samples:(\d+)/;

/** Samples that FFmpeg has made and that are yet to be read, and their place in the pass. */
interface Block {
  start: number;
  length: number;
}

/**
 * One FFmpeg that makes one pass of a track's sound, in stereo. It rebuilds its filters when the channels or the sample
 * rate change, and they then forget how far they had come. So it reports where each block belongs, and that is done here.
 */
export class SoundRun {
  private constructor(
    readonly decoding: Decoding,
    private readonly blocks: Block[],
    private readonly timeOf: (sample: number) => Fraction,
  ) {}

  static async start(plan: SourcePlan, track: ProbedStream, pass: Pass, signal: AbortSignal): Promise<SoundRun> {
    const { sampleRate } = plan.format;
    const time = timeInPart(pass);
    const { path, args, stream, origin } = soundInput(plan.source, pass.part, track, time);
    const filters = [
      `asettb=1/${FILTER_TICKS}`,
      `asetpts='(${new PartClock(pass.part, origin).expression}-${time.valueOf()})*${FILTER_TICKS}'`,
      `atrim=start=0:end=${(pass.count / sampleRate + OVERRUN_SECONDS).toFixed(6)}`,
      ...stereoFilters(track),
      // Gaps are filled with silence, and a downmix is scaled so that it cannot clip.
      `aresample=${sampleRate}:min_comp=0.00001:min_hard_comp=0.02:rematrix_maxval=1`,
      'aformat=sample_fmts=flt:channel_layouts=stereo',
      'ashowinfo',
    ];
    const blocks: Block[] = [];
    let end = 0;
    const onLog = (line: string): void => {
      const [, number, pts, length] = (BLOCK_REPORT.exec(line) ?? []).map(Number);
      if (length === undefined) return;
      // One set of filters gives its samples with no gap.
      const start = number === 0 ? pts! : end;
      const last = blocks.at(-1);
      if (last && start === end) last.length += length;
      else blocks.push({ start, length });
      end = start + length;
    };
    const output = ['-map', stream, '-af', filters.join(','), '-f', 'f32le'];
    const stamping = { track, origin: origin.sub(pass.part.start) };
    const decoding = await Decoding.start(path, args, [output], signal, { onLog, stamping });
    return new SoundRun(decoding, blocks, (sample: number): Fraction => pass.sourceTime.add(sample, sampleRate));
  }

  /** Fills in what there is of the samples from `first`, and leaves the rest of `target` as it is. */
  async read(first: number, target: Float32Array): Promise<void> {
    const { decoding, blocks } = this;
    const end = first + target.length / CHANNELS;
    for (let next = first; next < end;) {
      await decoding.until((): boolean => blocks.length > 0);
      const [block] = blocks;
      if (!block) return decoding.finish(0, this.timeOf(next));
      const { start } = block;
      if (start >= end) return;
      // Where two blocks overlap, the earlier one has been played.
      const length = Math.min(block.length, (start < next ? next : end) - start);
      const offset = (start - first) * CHANNELS;
      const samples =
        start < next ? new Float32Array(length * CHANNELS) : target.subarray(offset, offset + length * CHANNELS);
      await decoding.read(0, bytesOf(samples), this.timeOf(next));
      block.start += length;
      block.length -= length;
      if (block.length === 0) blocks.shift();
      next = Math.max(next, block.start);
    }
  }
}
