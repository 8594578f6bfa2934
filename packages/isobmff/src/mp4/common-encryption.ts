import { type Box, container } from '../boxes/box.js';
import { type SampleEncryption, type Subsample, tenc } from '../boxes/protection-boxes.js';
import { audioSampleEntry, frma, schm, visualSampleEntry } from '../boxes/sample-entries.js';
import { damaged, unsupported } from '../errors.js';
import type { Protection } from './sample-description.js';

export const AES_BLOCK = 16;

/** Starts AES-128 in one direction with a key that this package never sees. The result takes the bytes piece by piece. */
export type StartCipher = (mode: 'ctr' | 'cbc', iv: Uint8Array) => (bytes: Uint8Array) => Uint8Array;

function withBoxes(entry: Box, handler: string, type: string, change: (boxes: readonly Box[]) => Box[]): Box {
  if (handler === 'vide') {
    const fields = visualSampleEntry.read(entry);
    return visualSampleEntry.make({ ...fields, boxes: change(fields.boxes) }, type);
  }
  const fields = audioSampleEntry.read(entry);
  return audioSampleEntry.make({ ...fields, boxes: change(fields.boxes) }, type);
}

/** The `encv` or `enca` entry for a clear one. */
export function protectEntry(entry: Box, handler: string, protection: Protection): Box {
  const { scheme } = protection;
  const information = container(
    'sinf',
    frma.make({ format: entry.type }),
    schm.make({ scheme, schemeVersion: 0x1_0000 }),
    container('schi', tenc.make({ ...protection, version: scheme === 'cenc' ? 0 : 1 })),
  );
  return withBoxes(entry, handler, handler === 'vide' ? 'encv' : 'enca', (boxes: readonly Box[]): Box[] => [
    ...boxes,
    information,
  ]);
}

/** The clear entry, of type `format`, for a protected one. */
export function unprotectEntry(entry: Box, handler: string, format: string): Box {
  return withBoxes(entry, handler, format, (boxes: readonly Box[]): Box[] =>
    boxes.filter(({ type }: Box): boolean => type !== 'sinf'),
  );
}

/** Of a protected range, `cbcs` takes whole blocks in a pattern, and chains them as if they lay side by side. */
function cipherPattern(
  range: Uint8Array,
  { cryptBlocks, skipBlocks }: Protection,
  cipher: ReturnType<StartCipher>,
): void {
  const whole = range.subarray(0, range.length - (range.length % AES_BLOCK));
  if (skipBlocks === 0) return whole.set(cipher(whole));
  const [taken, stride] = [AES_BLOCK * cryptBlocks, AES_BLOCK * (cryptBlocks + skipBlocks)];
  const places: number[] = [];
  for (let at = 0; at + taken <= whole.length; at += stride) places.push(at);
  const gathered = new Uint8Array(taken * places.length);
  for (const [index, at] of places.entries()) gathered.set(whole.subarray(at, at + taken), index * taken);
  const result = cipher(gathered);
  for (const [index, at] of places.entries()) whole.set(result.subarray(index * taken, (index + 1) * taken), at);
}

/** A copy of a sample, encrypted or decrypted under `cenc` or `cbcs`. */
export function cipherSample(
  data: Uint8Array,
  protection: Protection,
  encryption: SampleEncryption,
  start: StartCipher,
): Uint8Array {
  const { scheme, constantIv } = protection;
  if (scheme !== 'cenc' && scheme !== 'cbcs')
    throw unsupported(`The scheme ${JSON.stringify(scheme)} is neither cenc nor cbcs.`);
  const { subsamples = [{ clear: 0, protected: data.length }] } = encryption;
  const covered = subsamples.reduce((sum: number, part: Subsample): number => sum + part.clear + part.protected, 0);
  if (covered !== data.length) throw damaged(`A sample has ${data.length} bytes, and its subsamples have ${covered}.`);
  const stated = constantIv ?? encryption.iv;
  if (stated.length !== 8 && stated.length !== AES_BLOCK)
    throw damaged(`An IV has ${stated.length} bytes, not 8 or 16.`);
  const iv = new Uint8Array(AES_BLOCK);
  iv.set(stated);
  const result = new Uint8Array(data);
  // The counter runs on through a sample, whereas the chain starts again in each subsample.
  const counter = scheme === 'cenc' ? start('ctr', iv) : undefined;
  let at = 0;
  for (const part of subsamples) {
    const range = result.subarray((at += part.clear), (at += part.protected));
    if (counter) range.set(counter(range));
    else cipherPattern(range, protection, start('cbc', iv));
  }
  return result;
}
