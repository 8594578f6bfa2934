import type { BigIntStats } from 'node:fs';
import { mkdir, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { isMezzanineError, messageOf, MezzanineError, systemCodeOf } from '@wave-mezzanine/core';
import { onExit } from '../on-exit.js';
import { forbiddenCharacter } from './file-names.js';
import { clearAbandonedPartials, partialPath, removePartials } from './partial-files.js';
import { type FinishedFile, NO_ROOM, replaceTogether } from './replace-together.js';

export interface OutputGuards {
  /** Files that the job reads. An output that is one of them, by any path or link, is refused. */
  readonly inputs?: readonly string[] | undefined;
  readonly signal?: AbortSignal | undefined;
}

export function diskFull(detail: string, log: readonly string[] = []): MezzanineError {
  return new MezzanineError('DISK_FULL', `There is no room left for ${detail}.`, {
    remedy: 'Free some space, or write to another disk.',
    log,
  });
}

function writeError(path: string, error: unknown): MezzanineError {
  if (NO_ROOM.includes(systemCodeOf(error) ?? '')) return diskFull(`"${path}"`);
  return new MezzanineError('OUTPUT_UNWRITABLE', `Cannot write "${path}": ${messageOf(error)}.`, {
    remedy: 'Choose a file name in a folder that you can write to.',
    cause: error,
  });
}

async function statIfPresent(path: string): Promise<BigIntStats | undefined> {
  try {
    return await stat(path, { bigint: true });
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Refuses outputs whose replacement would destroy an input, by any path or link. */
export async function refuseInputs(paths: readonly string[], inputs: readonly string[]): Promise<void> {
  const identify = (path: string): Promise<BigIntStats | undefined> =>
    statIfPresent(path).catch((): undefined => undefined);
  for (const path of paths) {
    const output = await identify(path);
    for (const input of output ? inputs : []) {
      const read = await identify(input);
      if (read?.dev === output!.dev && read.ino === output!.ino) {
        throw new MezzanineError('OUTPUT_IS_INPUT', `The output "${path}" is the same file as the input "${input}".`, {
          remedy: 'Choose another output name.',
        });
      }
    }
  }
}

async function checkReplaceable(path: string): Promise<void> {
  // The partial file's name is a good one, so this would otherwise show only when the work is done.
  const forbidden = process.platform === 'win32' ? forbiddenCharacter(basename(path)) : undefined;
  if (forbidden) throw writeError(path, forbidden);
  const output = await statIfPresent(path).catch((error: unknown): never => {
    throw writeError(path, error);
  });
  if (path === '' || path.endsWith('/') || output?.isFile() === false)
    throw writeError(path, 'it is not a regular file');
}

/**
 * Makes files in one folder appear whole or not at all. `write` gets a hidden partial file for each path, and
 * they take their real names, together, only when it has succeeded. If one cannot, the earlier files stay, and the
 * new ones are kept in a folder that the error names.
 */
export async function writeOutputs<const Paths extends readonly [string, ...string[]], Result>(
  paths: Paths,
  { inputs = [], signal }: OutputGuards,
  write: (partials: { readonly [Key in keyof Paths]: string }) => Promise<Result>,
): Promise<Result> {
  for (const path of paths) await checkReplaceable(path);
  await refuseInputs(paths, inputs);
  const folder = dirname(resolve(paths[0]));
  const partials = paths.map((): string => partialPath(folder));
  const files = paths.map((path: string, i: number): FinishedFile => ({ path, partial: partials[i]! }));
  const cancelOnExit = onExit((): void => removePartials(partials));
  let result: Result;
  let notReplaced: MezzanineError | undefined;
  try {
    await mkdir(folder, { recursive: true });
    await clearAbandonedPartials(folder);
    // An unwritable folder shows now, not after hours of work.
    for (const partial of partials) await writeFile(partial, '', { flag: 'wx' });
    result = await write(partials as { readonly [Key in keyof Paths]: string });
    notReplaced = await replaceTogether(folder, files, signal);
  } catch (error) {
    removePartials(partials);
    throw !isMezzanineError(error) && error instanceof Error && 'syscall' in error
      ? writeError(paths[0], error)
      : error;
  } finally {
    cancelOnExit();
  }
  if (notReplaced) throw notReplaced;
  return result;
}
