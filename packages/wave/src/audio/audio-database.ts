import { readdir, writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { type JobControls, messageOf, MezzanineError, toMezzanineError } from '@wave-mezzanine/core';
import { md5OfFile, readTextFile, statInput, writeOutputs } from '@wave-mezzanine/media';
import { z } from 'zod';
import { pythonJson } from '../metadata/python-json.js';
import { besideFile, WAVE_SITE } from '../metadata/release.js';

/** Where WAVE publishes one audio mezzanine. */
export interface AudioDatabaseEntry {
  /** The URL of its WAV. */
  readonly path: string;
  /** The URL of its JSON. */
  readonly json_path: string;
}

/** What `writeAudioDatabase` wrote. */
export interface AudioDatabaseResult {
  /** The database. */
  readonly path: string;
  /** Its entries, by name. */
  readonly audio: Readonly<Record<string, AudioDatabaseEntry>>;
}

const DATABASE_FILE = 'audio_mezzanine_database.json';

const recordSchema = z.object({
  Mezzanine: z.object({ version: z.union([z.int().min(0), z.string().regex(/^\d+$/)]), md5: z.string().optional() }),
});

async function readRecord(path: string): Promise<z.output<typeof recordSchema>['Mezzanine']> {
  const text = await readTextFile(path, "audio mezzanine's JSON");
  try {
    return recordSchema.parse(JSON.parse(text)).Mezzanine;
  } catch (error) {
    const fault =
      error instanceof z.ZodError ? 'has no whole number at Mezzanine.version' : `is not JSON: ${messageOf(error)}`;
    throw new MezzanineError('INPUT_UNREADABLE', `"${path}" ${fault}.`, {
      remedy: 'Correct it, or write it again with "mezzanine noise".',
      cause: error,
    });
  }
}

async function entryOf(folder: string, name: string, { signal, onNotice }: JobControls): Promise<AudioDatabaseEntry> {
  const [wav, json] = [join(folder, name), besideFile(name, '.json')];
  await statInput(wav, 'audio mezzanine');
  const { version, md5 } = await readRecord(join(folder, json));
  if (md5 !== undefined && md5.toLowerCase() !== (await md5OfFile(wav, signal))) {
    onNotice?.({
      code: 'MD5_MISMATCH',
      message: `"${wav}" does not have the MD5 in its JSON, so the Device Observation Framework will refuse it.`,
    });
  }
  const url = (file: string): string => `${WAVE_SITE}/Mezzanine/releases/${version}/${encodeURIComponent(file)}`;
  return { path: url(name), json_path: url(json) };
}

/**
 * Lists each `PN*.wav` of a folder in `audio_mezzanine_database.json` there, under the release that its JSON names.
 *
 * @example
 * await writeAudioDatabase('release');
 */
export async function writeAudioDatabase(folder: string, controls: JobControls = {}): Promise<AudioDatabaseResult> {
  const files = await readdir(folder).catch((error: unknown): never => {
    throw toMezzanineError(error, 'INPUT_UNREADABLE', `Cannot read the folder "${folder}"`);
  });
  const names = files.filter((name: string): boolean => /^PN.*\.wav$/is.test(name)).sort();
  if (names.length === 0) {
    throw new MezzanineError('INPUT_UNREADABLE', `There is no PN*.wav in "${folder}".`, {
      remedy: 'Make them with "mezzanine noise".',
    });
  }
  const audio: Record<string, AudioDatabaseEntry> = {};
  for (const name of names) audio[parse(name).name] = await entryOf(folder, name, controls);
  const path = join(folder, DATABASE_FILE);
  const inputs = names.flatMap((name: string): string[] => [
    join(folder, name),
    join(folder, besideFile(name, '.json')),
  ]);
  await writeOutputs([path], { inputs, signal: controls.signal }, ([partial]: readonly [string]): Promise<void> =>
    writeFile(partial, pythonJson({ audio })),
  );
  return { path, audio };
}
