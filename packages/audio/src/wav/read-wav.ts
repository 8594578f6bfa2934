import { open } from 'node:fs/promises';
import { toMezzanineError } from '@wave-mezzanine/core';
import { damagedSource, statInput } from '@wave-mezzanine/media';
import type { Sound } from '../sound.js';
import { readWavHeader, type WavBytes, type WavHeader } from './wav-header.js';

export type WavSound = Sound & Pick<WavHeader, 'speakers'>;

/** A WAV that is read from disk a stretch at a time. */
export interface WavFile extends WavSound {
  close(): Promise<void>;
}

async function soundOf(wav: WavBytes): Promise<WavSound> {
  const { sampleRate, channels, length, speakers, sampleBytes, readSample, dataStart } = await readWavHeader(wav);
  const stride = channels * sampleBytes;
  const read = async (start: number, count: number): Promise<Float32Array[]> => {
    const bytes = await wav.read(dataStart + start * stride, count * stride);
    if (bytes.length < count * stride) throw damagedSource(wav.name, (start + bytes.length / stride) / sampleRate);
    return Array.from({ length: channels }, (_: unknown, channel: number): Float32Array => {
      const samples = new Float32Array(count);
      for (let i = 0; i < count; i++) {
        samples[i] = readSample(bytes, i * stride + channel * sampleBytes);
        if (!Number.isFinite(samples[i])) throw damagedSource(wav.name, (start + i) / sampleRate);
      }
      return samples;
    });
  };
  return { sampleRate, channels, length, speakers, read };
}

/** A WAV in memory. `name` is what an error calls it. */
export function decodeWav(bytes: Buffer, name: string): Promise<WavSound> {
  const read = (position: number, count: number): Buffer => bytes.subarray(position, position + count);
  return soundOf({ name, size: bytes.length, read });
}

export async function openWav(path: string): Promise<WavFile> {
  const unreadable = (error: unknown): never => {
    throw toMezzanineError(error, 'INPUT_UNREADABLE', `Cannot read the WAV "${path}"`);
  };
  const { size } = await statInput(path, 'WAV');
  const file = await open(path).catch(unreadable);
  const read = async (position: number, count: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(count), 0, count, position).catch(unreadable);
    return buffer.subarray(0, bytesRead);
  };
  try {
    return { ...(await soundOf({ name: path, size, read })), close: (): Promise<void> => file.close() };
  } catch (error) {
    await file.close();
    throw error;
  }
}
