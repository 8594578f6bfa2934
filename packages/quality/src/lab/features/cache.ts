import { createHash } from 'node:crypto';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf, MezzanineError, systemCodeOf } from '@wave-mezzanine/core';
import { writeOutputs } from '@wave-mezzanine/media';

/** What has been measured of one pair. */
export interface Measurements {
  /** For each feature's `cacheName`, its value in each frame. */
  readonly columns: Readonly<Record<string, readonly number[]>>;
  /** The number of each of those frames. */
  readonly frames: readonly number[];
  readonly notes: readonly string[];
}

/** Raise it when an entry's form changes, or the pictures that a pair's settings give. */
const VERSION = 1;
const ENTRY_NAME = /^[\da-f]{64}\.features$/;

const digest = (text: string): string => createHash('sha256').update(text).digest('hex');

export function defaultCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
  return join(XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || usual, 'wave-mezzanine', 'lab');
}

export const entryName = (key: unknown): string => `${digest(JSON.stringify([VERSION, key]))}.features`;

/** An entry is a line with its version and a checksum of its name and its content, and then a line of JSON. */
const headOf = (name: string, json: string): string => `wave-mezzanine features ${VERSION} ${digest(name + json)}`;

/** Gives nothing for an entry that is absent or damaged. */
export async function readEntry(folder: string, name: string): Promise<Measurements | undefined> {
  const [head, json = ''] = (await readFile(join(folder, name), 'utf8').catch((): string => '')).split('\n');
  return head === headOf(name, json) ? (JSON.parse(json) as Measurements) : undefined;
}

export function writeEntry(folder: string, name: string, measurements: Measurements): Promise<void> {
  const json = JSON.stringify(measurements);
  return writeOutputs([join(folder, name)], {}, ([partial]: readonly [string]): Promise<void> =>
    writeFile(partial, `${headOf(name, json)}\n${json}\n`),
  );
}

/** What `clearFeatureCache` did. */
export interface ClearedCache {
  /** The cache's folder. */
  readonly folder: string;
  /** How many pairs' features were removed. */
  readonly removed: number;
}

/** Removes the features that are kept between runs, from the given folder or the usual one. It leaves other files alone. */
export async function clearFeatureCache(folder: string = defaultCacheFolder()): Promise<ClearedCache> {
  try {
    const names = (await readdir(folder)).filter((name: string): boolean => ENTRY_NAME.test(name));
    for (const name of names) await rm(join(folder, name), { force: true });
    return { folder, removed: names.length };
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return { folder, removed: 0 };
    throw new MezzanineError('OUTPUT_UNWRITABLE', `Cannot clear the cache "${folder}": ${messageOf(error)}.`, {
      cause: error,
    });
  }
}
