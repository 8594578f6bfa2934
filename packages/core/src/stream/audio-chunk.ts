import type { AudioTrack, StreamFormat } from '../format/stream-format.js';
import { sampleOfFrame } from '../time/frame-time.js';

/** The sound that plays during one frame. Stages change it in place. */
export interface AudioChunk {
  /** Tells it from a video frame. */
  readonly kind: 'audio';
  /** The format of its stream. */
  readonly format: StreamFormat;
  /** The index of the frame that it accompanies. */
  readonly index: number;
  /** When it starts, in seconds. */
  readonly time: number;
  /** The place of its first sample in the stream. */
  readonly startSample: number;
  /** Samples in each channel. */
  readonly length: number;
  /** For each track, an array of samples for each channel. Full scale is ±1. */
  readonly tracks: readonly (readonly Float32Array[])[];
}

export function silentChannels({ channels }: AudioTrack, length: number): Float32Array[] {
  return Array.from({ length: channels }, (): Float32Array => new Float32Array(length));
}

export function silentChunk(format: StreamFormat, index: number): AudioChunk {
  const startSample = sampleOfFrame(index, format.frameRate, format.sampleRate);
  const length = sampleOfFrame(index + 1, format.frameRate, format.sampleRate) - startSample;
  return {
    kind: 'audio',
    format,
    index,
    time: startSample / format.sampleRate,
    startSample,
    length,
    tracks: format.audioTracks.map((track: AudioTrack): Float32Array[] => silentChannels(track, length)),
  };
}

/** Sample by sample, as PCM files and pipes hold sound. */
export function interleave(channels: readonly Float32Array[]): Float32Array {
  const count = channels.length;
  const samples = new Float32Array(count * (channels[0]?.length ?? 0));
  channels.forEach((channel: Float32Array, offset: number): void => {
    for (let i = 0; i < channel.length; i++) samples[i * count + offset] = channel[i]!;
  });
  return samples;
}

export function deinterleave(samples: Float32Array, channels: readonly Float32Array[]): void {
  const count = channels.length;
  channels.forEach((channel: Float32Array, offset: number): void => {
    for (let i = 0; i < channel.length; i++) channel[i] = samples[i * count + offset]!;
  });
}
