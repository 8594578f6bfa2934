import { createDecipheriv } from 'node:crypto';
import { MezzanineError } from '@wave-mezzanine/core';
import {
  boxesOfType,
  type ByteSource,
  cipherSample,
  cipherWith,
  type ContentKey,
  damaged,
  equalBytes,
  type Protection,
  readRange,
  type Sample,
  senc,
  type StartCipher,
  toHex,
  type TrackFragment,
  unsupported,
  WAVE_TEST_KEY,
} from '@wave-mezzanine/isobmff';

export type ClearSample = Sample & { readonly data: Uint8Array };

export interface Decryption {
  readonly protection: Protection;
  readonly cipher: StartCipher;
}

export function decryptionFor(protection: Protection, given: ContentKey | undefined): Decryption {
  const found = [given, WAVE_TEST_KEY].find(
    (key: ContentKey | undefined): boolean =>
      key !== undefined && equalBytes(key.id ?? protection.keyId, protection.keyId),
  );
  if (found) return { protection, cipher: cipherWith(createDecipheriv, found.key) };
  throw new MezzanineError('INPUT_UNREADABLE', `It is encrypted under the key ID ${toHex(protection.keyId)}.`, {
    remedy: 'Give that key with --key or --key-file.',
  });
}

/** The samples of a fragment with their bytes, decrypted where the track is protected. */
export async function clearSamples(
  source: ByteSource,
  { samples, boxes }: TrackFragment,
  decryption: Decryption | undefined,
): Promise<ClearSample[]> {
  const records = decryption && senc(decryption.protection.ivSize).find(boxes);
  if (
    decryption &&
    boxesOfType(boxes, 'sgpd').some(
      ({ body }: { body: Uint8Array }): boolean => Buffer.from(body).toString('latin1', 4, 8) === 'seig',
    )
  )
    throw unsupported('Its keys change from sample to sample.');
  if (decryption && (records ? records.count !== samples.length : decryption.protection.ivSize > 0))
    throw damaged('A fragment lacks the "senc" entries of its samples.');
  const clear: ClearSample[] = [];
  for (const [index, sample] of samples.entries()) {
    const data = await readRange(source, sample);
    const encryption = records?.samples?.[index] ?? { iv: new Uint8Array() };
    clear.push({
      ...sample,
      data: decryption ? cipherSample(data, decryption.protection, encryption, decryption.cipher) : data,
    });
  }
  return clear;
}
