import { writeFile } from 'node:fs/promises';
import { type JobControls, MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import { blocksOf, type Sound } from '../sound.js';
import { FORMAT_TAGS, FULL_SCALE_16 } from './wav-header.js';

export const WAV_BITS = 16;
const SAMPLE_BYTES = WAV_BITS / 8;
const HEADER_BYTES = 44;

/** The size of a sound's samples. Refuses one that the header's 32-bit sizes cannot describe. */
export function wavDataSize({ sampleRate, channels, length }: Omit<Sound, 'read'>): number {
  const room = 2 ** 32 - HEADER_BYTES;
  const stride = channels * SAMPLE_BYTES;
  if (length * stride <= room) return length * stride;
  const seconds = Math.floor(room / stride / sampleRate);
  throw new MezzanineError(
    'LIMIT_EXCEEDED',
    `A WAV holds 4 GiB, which is ${seconds} s of ${channels} channels at ${sampleRate} Hz.`,
    { remedy: 'Make a shorter one, and loop it.' },
  );
}

function headerOf(sound: Sound): Buffer {
  const size = wavDataSize(sound);
  const stride = sound.channels * SAMPLE_BYTES;
  const field = (value: number, bytes: number): Buffer => {
    const buffer = Buffer.alloc(bytes);
    buffer.writeUIntLE(value, 0, bytes);
    return buffer;
  };
  return Buffer.concat([
    ...[Buffer.from('RIFF'), field(HEADER_BYTES - 8 + size, 4), Buffer.from('WAVEfmt '), field(16, 4)],
    ...[field(FORMAT_TAGS.pcm, 2), field(sound.channels, 2), field(sound.sampleRate, 4)],
    ...[field(sound.sampleRate * stride, 4), field(stride, 2), field(WAV_BITS, 2)],
    ...[Buffer.from('data'), field(size, 4)],
  ]);
}

/** Writes a sound whose samples lie on 16-bit steps as PCM with a plain header, a block at a time. */
export function writeWav(path: string, sound: Sound, { signal, onProgress }: JobControls = {}): Promise<void> {
  async function* pieces(): AsyncGenerator<Buffer> {
    yield headerOf(sound);
    const stride = sound.channels * SAMPLE_BYTES;
    for (const { start, count } of blocksOf(sound.length)) {
      throwIfAborted(signal);
      const bytes = Buffer.alloc(count * stride);
      (await sound.read(start, count)).forEach((samples: Float32Array, channel: number): void => {
        for (let i = 0; i < count; i++)
          bytes.writeInt16LE(samples[i]! * FULL_SCALE_16, i * stride + channel * SAMPLE_BYTES);
      });
      yield bytes;
      onProgress?.({ frames: start + count, totalFrames: sound.length });
    }
  }
  return writeFile(path, pieces());
}
