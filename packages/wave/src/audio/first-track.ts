import { blocksOf, type SoundLayout } from '@wave-mezzanine/audio';
import { bytesOf, deinterleave, type JobControls, timeOfFrame } from '@wave-mezzanine/core';
import { Decoding, indexedInput } from '@wave-mezzanine/media';
import type { RemuxSource } from '@wave-mezzanine/encoders';

/** A stretch of a track. */
export interface Block {
  readonly start: number;
  readonly channels: readonly Float32Array[];
}

/** Decodes a file's first audio track as it is presented, from the start of the copy to its end. */
export async function* firstTrack(
  source: RemuxSource,
  { sampleRate, channels: channelCount }: SoundLayout,
  { signal = new AbortController().signal, onProgress }: JobControls,
): AsyncGenerator<Block> {
  const timeOf = (sample: number): ReturnType<typeof timeOfFrame> =>
    timeOfFrame(sample, { numerator: sampleRate, denominator: 1 });
  const length = Math.round(source.duration * sampleRate);
  // A late start or a gap becomes silence, so that every sample keeps its time.
  const place = `asetpts=PTS-(${source.start.toFixed(6)})/TB,aresample=${sampleRate}:min_comp=0.00001:min_hard_comp=0.002:first_pts=0`;
  const output = ['-map', `0:${source.kept[0]!.index}`, '-af', place, '-ac', String(channelCount), '-f', 'f32le'];
  const decoding = await Decoding.start(source.path, indexedInput(source, timeOf(0)), [output], signal);
  try {
    for (const { start, count } of blocksOf(length)) {
      const samples = new Float32Array(count * channelCount);
      await decoding.read(0, bytesOf(samples), timeOf(start));
      const channels = Array.from({ length: channelCount }, (): Float32Array => new Float32Array(count));
      deinterleave(samples, channels);
      yield { start, channels };
      onProgress?.({ frames: start + count, totalFrames: length });
    }
    await decoding.finish(0, timeOf(length));
  } finally {
    decoding.close();
  }
}
