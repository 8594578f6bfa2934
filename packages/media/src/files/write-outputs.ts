import { type BigIntStats, renameSync, rmSync } from 'node:fs';
import { mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isMezzanineError, messageOf, MezzanineError, systemCodeOf, throwIfAborted } from '@wave-mezzanine/core';
import { onExit } from '../on-exit.js';
import { withFolderLock } from './folder-lock.js';
import { clearAbandonedPartials, partialPath } from './partial-files.js';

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
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(systemCodeOf(error) ?? '')) return diskFull(`"${path}"`);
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
  const output = await statIfPresent(path).catch((error: unknown): never => {
    throw writeError(path, error);
  });
  if (path === '' || path.endsWith('/') || output?.isFile() === false)
    throw writeError(path, 'it is not a regular file');
}

/**
 * Makes files in one folder appear whole or not at all. `write` gets a hidden partial file for each path, and
 * they take their real names, together, only when it has succeeded. The first path is renamed last.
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
  const discard = (): void => {
    for (const partial of partials) {
      try {
        rmSync(partial, { force: true });
      } catch {
        // The job's own error says more, and the next run clears what is left.
      }
    }
  };
  const cancelOnExit = onExit(discard);
  try {
    await mkdir(folder, { recursive: true });
    await clearAbandonedPartials(folder);
    // An unwritable folder shows now, not after hours of work.
    for (const partial of partials) await writeFile(partial, '', { flag: 'wx' });
    const result = await write(partials as { readonly [Key in keyof Paths]: string });
    throwIfAborted(signal);
    await withFolderLock(folder, (): void => {
      for (let i = paths.length - 1; i >= 0; i--) renameSync(partials[i]!, paths[i]!);
    });
    return result;
  } catch (error) {
    discard();
    throw !isMezzanineError(error) && error instanceof Error && 'syscall' in error
      ? writeError(paths[0], error)
      : error;
  } finally {
    cancelOnExit();
  }
}
