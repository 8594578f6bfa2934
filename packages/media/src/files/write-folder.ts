import { existsSync, mkdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { isMezzanineError, messageOf, MezzanineError, systemCodeOf, throwIfAborted } from '@wave-mezzanine/core';
import { onExit } from '../on-exit.js';
import { withFolderLock } from './folder-lock.js';
import { clearAbandonedPartials, partialPath } from './partial-files.js';
import { NO_ROOM } from './replace-together.js';
import { diskFull } from './write-outputs.js';

function folderError(path: string, error: unknown): unknown {
  if (isMezzanineError(error) || !(error instanceof Error && 'syscall' in error)) return error;
  if (NO_ROOM.includes(systemCodeOf(error) ?? '')) return diskFull(`"${path}"`);
  return new MezzanineError('OUTPUT_UNWRITABLE', `Cannot write the folder "${path}": ${messageOf(error)}.`, {
    remedy: 'Choose a folder that you can write to, and close any program that has its files open.',
    cause: error,
  });
}

/**
 * Makes a folder appear whole or not at all. `write` fills a hidden one beside it, which then takes the place of any
 * earlier folder. It also gets a scratch folder on the same disk, which goes however the job ends.
 */
export async function writeFolder<Result>(
  path: string,
  signal: AbortSignal | undefined,
  write: (partial: string, scratch: string) => Promise<Result>,
): Promise<Result> {
  const parent = dirname(path);
  const [partial, scratch] = [partialPath(parent), partialPath(parent)];
  const remove = (): void => {
    try {
      for (const folder of [partial, scratch]) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
      rmdirSync(parent);
    } catch {
      // The parent is not empty, or the next job clears what is left.
    }
  };
  const replace = (): void => {
    const [earlier, hasEarlier] = [partialPath(scratch), existsSync(path)];
    if (hasEarlier) renameSync(path, earlier);
    try {
      renameSync(partial, path);
    } catch (error) {
      if (hasEarlier) renameSync(earlier, path);
      throw error;
    }
  };
  const cancelOnExit = onExit(remove);
  try {
    for (const folder of [partial, scratch]) mkdirSync(folder, { recursive: true });
    await clearAbandonedPartials(parent);
    const result = await write(partial, scratch);
    throwIfAborted(signal);
    await withFolderLock(parent, replace);
    return result;
  } catch (error) {
    throw folderError(path, error);
  } finally {
    cancelOnExit();
    remove();
  }
}
