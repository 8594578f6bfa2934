import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { isMezzanineError, MezzanineError, parseOptions, toMezzanineError } from '@wave-mezzanine/core';
import { type ContentKey, parseContentKey, type Representation } from '@wave-mezzanine/isobmff';
import { temporaryFolder } from '@wave-mezzanine/media';
import { z } from 'zod';
import type { VerifyMpdOptions } from '../verify-mpd.js';
import { type VerifySettings, verifySchema } from '../verify-options.js';
import type { Fault, VerifyReport } from '../verify-report.js';
import { verify } from '../verify.js';
import { type LocalMpd, openMpd } from './local-mpd.js';
import { type Packaging, type Reading, readRepresentation } from './read-representation.js';
import { blankReport, soundReport } from './sound-report.js';

type Examined = Omit<VerifyReport, 'path' | 'ok'>;

const mpdSchema = verifySchema.extend({ root: z.string().min(1).optional() });

function keyOf(text: string | undefined): ContentKey | undefined {
  const key = parseContentKey(text);
  if (text !== undefined && !key)
    throw new MezzanineError('INVALID_OPTION', 'The key must be KEY or KID:KEY, each 32 hex digits.');
  return key;
}

async function openStatic(path: string, root: string | undefined): Promise<LocalMpd> {
  const mpd = await openMpd(path, root);
  if (mpd.root.attributes['type'] === 'dynamic')
    throw new MezzanineError('SOURCE_UNSUPPORTED', `The MPD "${path}" is live, and only static ones are read.`);
  if (mpd.representations.length === 0)
    throw new MezzanineError('SOURCE_UNSUPPORTED', `The MPD "${path}" has no representation.`);
  return mpd;
}

async function packagingOf(mpd: LocalMpd, representation: Representation, reading: Reading): Promise<Packaging> {
  try {
    return await readRepresentation(mpd, representation, reading);
  } catch (error) {
    const named = toMezzanineError(error, 'INPUT_UNREADABLE', `Representation "${representation.id}" of "${mpd.path}"`);
    // A limit that one file passes must not cost the other files their results.
    throw named.code === 'LIMIT_EXCEEDED'
      ? new MezzanineError('SOURCE_UNSUPPORTED', named.message, { cause: named })
      : named;
  }
}

async function examine(joined: string, { header, duration }: Packaging, settings: VerifySettings): Promise<Examined> {
  const blank = blankReport(duration, settings);
  if (header.track.handler === 'soun') return soundReport(joined, duration, settings);
  if (header.track.handler !== 'vide')
    return { ...blank, notes: ['It is neither video nor sound, so it was not decoded.'] };
  try {
    // The noise is in another representation.
    return await verify(joined, { ...settings, noise: undefined });
  } catch (error) {
    if (!isMezzanineError(error) || !['SOURCE_DAMAGED', 'SOURCE_UNSUPPORTED'].includes(error.code)) throw error;
    return {
      ...blank,
      faults: [{ kind: 'damaged', message: 'the pictures do not decode' }],
      unchecked: [{ check: 'frames', reason: 'no pictures' }],
    };
  }
}

async function verifyOne(
  mpd: LocalMpd,
  representation: Representation,
  joined: string,
  key: ContentKey | undefined,
  settings: VerifySettings,
): Promise<VerifyReport> {
  const file = await open(joined, 'w');
  const write = (bytes: Uint8Array): Promise<void> => file.appendFile(bytes);
  const packaging = await packagingOf(mpd, representation, { key, signal: settings.signal, write }).finally(
    (): Promise<void> => file.close(),
  );
  const examined = await examine(joined, packaging, settings);
  const faults = [...packaging.faults, ...examined.faults];
  const isGarbled =
    packaging.header.protection &&
    faults.some(({ kind }: Fault): boolean => kind === 'damaged' || kind === 'no-annotations');
  return {
    ...examined,
    ...{ path: mpd.path, representation: representation.id, ok: faults.length === 0, faults },
    checked: ['packaging', ...examined.checked],
    notes: [...examined.notes, ...(isGarbled ? ['It is encrypted, and a wrong key looks like this.'] : [])],
  };
}

/** Each representation is joined into one clear file for FFmpeg, in `scratch` or else in a temporary folder. */
export async function verifyRepresentations(
  path: string,
  options: VerifyMpdOptions,
  scratch?: string,
): Promise<VerifyReport[]> {
  const { key: text, ...rest } = options;
  const settings = { ...rest, ...parseOptions('verify', mpdSchema, rest) };
  const [key, mpd] = [keyOf(text), await openStatic(path, settings.root)];
  const folder = scratch === undefined ? temporaryFolder() : undefined;
  try {
    const reports: VerifyReport[] = [];
    for (const representation of mpd.representations)
      reports.push(await verifyOne(mpd, representation, join(scratch ?? folder!.path, 'joined.mp4'), key, settings));
    return reports;
  } finally {
    folder?.remove();
  }
}

/** Only whether the MPD, the boxes and the bitstream agree. That needs no key, and decodes nothing. */
export async function packagingFaults(
  path: string,
  { root, signal }: Pick<VerifyMpdOptions, 'root' | 'signal'>,
): Promise<Fault[]> {
  const [mpd, faults] = [await openStatic(path, root), [] as Fault[]];
  for (const representation of mpd.representations)
    faults.push(...(await packagingOf(mpd, representation, { key: undefined, signal })).faults);
  return faults;
}
