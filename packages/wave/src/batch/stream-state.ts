import { createHash } from 'node:crypto';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { filesOf, type SourceInfo, writeOutputs } from '@wave-mezzanine/media';
import { z } from 'zod';

const stateSchema = z.object({
  formatVersion: z.literal(1),
  fingerprint: z.string(),
  md5: z.string(),
  pixelFormatName: z.string(),
  codec: z.string(),
  encoderCommand: z.string(),
  commandLine: z.string(),
  creationDate: z.string(),
  secondAudioMd5: z.string().optional(),
});

/** What a batch remembers of a stream that it made. WAVE's JSON has fixed keys, so this is kept apart. */
export type StreamState = z.output<typeof stateSchema>;

export function fingerprintOf(facts: unknown): string {
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex');
}

/** What a fingerprint holds of a source. For one file, read as it is tagged, that is its name, size and time alone. */
export async function sourceIdentity(source: SourceInfo): Promise<unknown> {
  const { picture, sequence } = source;
  const facts: unknown[] = [];
  for (const path of filesOf(source)) {
    const { size, mtimeMs } = await stat(path);
    facts.push(basename(path), size, Math.floor(mtimeMs));
  }
  if (picture.colourBasis === 'given') facts.push(picture.colour, picture.range);
  return sequence ? fingerprintOf([facts, sequence.rate.toFraction()]) : facts;
}

/** A file for each stream, so that machines which share a folder never write the same one. */
export function statePath(output: string): string {
  return join(dirname(output), '.mezzanine-state', `${parse(output).name}.json`);
}

/** A state that is missing or unreadable only means that the stream is made again. */
export async function readState(output: string): Promise<StreamState | undefined> {
  try {
    return stateSchema.parse(JSON.parse(await readFile(statePath(output), 'utf8')));
  } catch {
    return undefined;
  }
}

export function writeState(output: string, state: StreamState): Promise<void> {
  return writeOutputs([statePath(output)], {}, ([partial]: readonly [string]): Promise<void> =>
    writeFile(partial, `${JSON.stringify(state, undefined, 2)}\n`),
  );
}
