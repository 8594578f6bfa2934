import { createCipheriv, createHmac, randomBytes } from 'node:crypto';
import { MezzanineError } from '@wave-mezzanine/core';
import {
  AES_BLOCK,
  type Box,
  cipherSample,
  cipherWith,
  describeSampleEntry,
  equalBytes,
  fromHex,
  nalKind,
  type ParameterSets,
  parameterSets,
  parseContentKey,
  protectEntry,
  type Protection,
  pssh,
  type SampleData,
  splitSample,
  type Subsample,
  type VideoCodec,
  WAVE_TEST_KEY,
} from '@wave-mezzanine/isobmff';
import type { Scheme } from '../plan/plan-types.js';

/** The W3C's common system, which Clear Key uses. */
export const COMMON_SYSTEM = '1077efec-c0b2-4d02-ace3-3c1e52e2fb4b';
const [LENGTH_SIZE, MAX_CLEAR] = [4, 0xffff];

/** The key is a private member, so that printing or saving this shows none of it. */
export class VectorKey {
  readonly id: Uint8Array;
  readonly #key: Uint8Array;

  constructor(text: string | undefined) {
    const given = text === undefined ? WAVE_TEST_KEY : parseContentKey(text);
    if (!given?.id) throw new MezzanineError('INVALID_OPTION', 'The key must be KID:KEY, each 32 hex digits.');
    [this.id, this.#key] = [given.id, given.key];
  }

  /** Tells one key from another, and reveals neither. */
  get check(): string {
    return createHmac('sha256', this.#key).update(this.id).digest('hex');
  }

  /** As `verify` takes it. */
  reveal(): string {
    return Buffer.from(this.#key).toString('hex');
  }

  /** WAVE's vectors all start from one IV. Under a secret key, two that did would give each other's content away. */
  firstIv(): Uint8Array {
    return equalBytes(this.#key, WAVE_TEST_KEY.key) ? WAVE_TEST_KEY.iv : Buffer.concat([randomBytes(8)], AES_BLOCK);
  }

  cipher(): ReturnType<typeof cipherWith> {
    return cipherWith(createCipheriv, this.#key);
  }
}

/** Only the data of slices is protected: a player reads everything else, and their headers, before it decrypts. */
function subsamplesOf(data: Uint8Array, codec: VideoCodec, sets: ParameterSets, scheme: Scheme): Subsample[] {
  const parts: Subsample[] = [];
  let clear = 0;
  const close = (length: number): void => {
    for (; clear > MAX_CLEAR; clear -= MAX_CLEAR) parts.push({ clear: MAX_CLEAR, protected: 0 });
    parts.push({ clear, protected: length });
    clear = 0;
  };
  for (const nal of splitSample(data)) {
    sets.add(nal);
    const body = nalKind(codec, nal) === 'slice' ? nal.length - sets.sliceHeaderSize(nal) : 0;
    const length = scheme === 'cenc' ? body - (body % AES_BLOCK) : body;
    clear += LENGTH_SIZE + nal.length - length;
    if (length > 0) close(length);
  }
  if (clear > 0) close(0);
  return parts;
}

export interface TrackEncryptor {
  readonly protection: Protection;
  readonly sampleEntry: Box;
  readonly systemBox: Box;
  /** Takes the samples in decoding order. */
  readonly encrypt: (sample: SampleData) => SampleData;
}

export function trackEncryptor(clearEntry: Box, handler: string, scheme: Scheme, key: VectorKey): TrackEncryptor {
  const { video } = describeSampleEntry(clearEntry, handler);
  const sets = video && parameterSets(video.codec, video.nalUnits);
  const [firstIv, cipher] = [key.firstIv(), key.cipher()];
  const pattern = scheme === 'cbcs' && video ? { cryptBlocks: 1, skipBlocks: 9 } : { cryptBlocks: 0, skipBlocks: 0 };
  const ivs = scheme === 'cenc' ? { ivSize: AES_BLOCK } : { ivSize: 0, constantIv: firstIv };
  const protection = { scheme, isProtected: 1, keyId: key.id, ...pattern, ...ivs };
  let counter = BigInt(`0x${Buffer.from(firstIv).toString('hex')}`);
  return {
    protection,
    sampleEntry: protectEntry(clearEntry, handler, protection),
    systemBox: pssh.make({ version: 1, systemId: fromHex(COMMON_SYSTEM), keyIds: [key.id] }),
    encrypt: (sample: SampleData): SampleData => {
      const iv = fromHex(scheme === 'cenc' ? counter.toString(16).padStart(2 * AES_BLOCK, '0') : '');
      const encryption = { iv, subsamples: sets && subsamplesOf(sample.data, video.codec, sets, scheme) };
      // The next sample's counter starts past every block that this one can have used.
      counter += BigInt(Math.ceil(sample.data.length / AES_BLOCK));
      return { ...sample, data: cipherSample(sample.data, protection, encryption, cipher), encryption };
    },
  };
}
