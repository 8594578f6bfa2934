import { MezzanineError } from '@wave-mezzanine/core';
import { damagedSource } from '@wave-mezzanine/media';
import { SOUND_LIMITS, type SoundLayout } from '../sound.js';

export const FULL_SCALE_16 = 32_768;
export const FORMAT_TAGS = { pcm: 1, float: 3, extensible: 0xfffe } as const;

/** The bytes of a WAV, on disk or in memory. `read` gives fewer than `count` at their end. */
export interface WavBytes {
  readonly name: string;
  readonly size: number;
  read(position: number, count: number): Buffer | Promise<Buffer>;
}

type ReadSample = (bytes: Buffer, offset: number) => number;

interface WavFormat extends SoundLayout {
  readonly sampleBytes: number;
  readonly readSample: ReadSample;
  /** A bit for each loudspeaker that has a channel, or 0 where the file does not say. */
  readonly speakers: number;
}

export interface WavHeader extends WavFormat {
  readonly dataStart: number;
  /** Samples in each channel. */
  readonly length: number;
}

/** By format tag, then by bytes a sample. */
const SAMPLE_READERS: Readonly<Record<number, Readonly<Record<number, ReadSample>>>> = {
  [FORMAT_TAGS.pcm]: {
    1: (bytes: Buffer, offset: number): number => bytes.readUInt8(offset) / 128 - 1,
    2: (bytes: Buffer, offset: number): number => bytes.readInt16LE(offset) / FULL_SCALE_16,
    3: (bytes: Buffer, offset: number): number => bytes.readIntLE(offset, 3) / 2 ** 23,
    4: (bytes: Buffer, offset: number): number => bytes.readInt32LE(offset) / 2 ** 31,
  },
  [FORMAT_TAGS.float]: {
    4: (bytes: Buffer, offset: number): number => bytes.readFloatLE(offset),
    8: (bytes: Buffer, offset: number): number => bytes.readDoubleLE(offset),
  },
};

/** What FFmpeg, arecord, and SoX or eSpeak give as the size when they write to a pipe. */
const UNKNOWN_SIZES = [0xffffffff, 0x80000000, 0x7fffffff, 0x7ffff000];
/** A real file has a handful. */
const MAX_CHUNKS = 1000;

function unsupported(name: string, fault: string): MezzanineError {
  return new MezzanineError('SOURCE_UNSUPPORTED', `"${name}" ${fault}.`, {
    remedy: 'Export the sound as an uncompressed WAV.',
  });
}

function parseFormat(chunk: Buffer, name: string): WavFormat {
  if (chunk.length < 16) throw damagedSource(name, 0);
  const extensible = chunk.readUInt16LE(0) === FORMAT_TAGS.extensible && chunk.length >= 26;
  const tag = chunk.readUInt16LE(extensible ? 24 : 0);
  const [channels, sampleRate] = [chunk.readUInt16LE(2), chunk.readUInt32LE(4)];
  const { minSampleRate, maxSampleRate, maxChannels } = SOUND_LIMITS;
  if (channels < 1 || channels > maxChannels || sampleRate < minSampleRate || sampleRate > maxSampleRate) {
    const limits = `1 to ${maxChannels} at ${minSampleRate} to ${maxSampleRate} Hz`;
    throw unsupported(name, `has ${channels} channels at ${sampleRate} Hz, but must have ${limits}`);
  }
  const sampleBytes = Math.ceil(chunk.readUInt16LE(14) / 8);
  const readSample = SAMPLE_READERS[tag]?.[sampleBytes];
  if (!readSample) throw unsupported(name, `holds neither integer nor floating-point samples (format tag ${tag})`);
  return { sampleRate, channels, sampleBytes, readSample, speakers: extensible ? chunk.readUInt32LE(20) : 0 };
}

/** Finds the format and the samples among the chunks of a RIFF or RF64 file. */
export async function readWavHeader(bytes: WavBytes): Promise<WavHeader> {
  const { name } = bytes;
  if (!/^(RIFF|RF64|BW64).{4}WAVE$/s.test((await bytes.read(0, 12)).toString('latin1'))) {
    throw unsupported(name, 'is not a WAV file');
  }
  let format: WavFormat | undefined;
  let longSize: number | undefined;
  for (let chunks = 0, position = 12; chunks < MAX_CHUNKS && position + 8 <= bytes.size; chunks++) {
    const head = await bytes.read(position, 48);
    const [id, size, start] = [head.toString('latin1', 0, 4), head.readUInt32LE(4), position + 8];
    const body = head.subarray(8, 8 + size);
    if (id === 'fmt ') format = parseFormat(body, name);
    if (id === 'ds64' && body.length >= 16) longSize = Number(body.readBigUInt64LE(8));
    if (id === 'data' && format) {
      const present = bytes.size - start;
      const stated = longSize || (UNKNOWN_SIZES.includes(size) ? present : size);
      const length = Math.floor(Math.min(stated, present) / (format.sampleBytes * format.channels));
      if (stated > present) throw damagedSource(name, length / format.sampleRate);
      if (length === 0) throw unsupported(name, 'holds no samples');
      return { ...format, dataStart: start, length };
    }
    position = start + size + (size % 2);
  }
  throw damagedSource(name, 0);
}
