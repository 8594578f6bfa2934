import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { messageOf, MezzanineError, systemCodeOf, throwIfAborted } from '@wave-mezzanine/core';
import { withFolderLock } from './folder-lock.js';
import { partialPath, removePartials } from './partial-files.js';

/** A whole file under its hidden name, and the name that it is to take. */
export interface FinishedFile {
  readonly partial: string;
  readonly path: string;
}

export const NO_ROOM: readonly string[] = ['ENOSPC', 'EDQUOT', 'EFBIG'];
/** How Windows, and its file shares, refuse to rename a file that another program has open. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
/** A virus scanner or an indexer lets go within these waits. A player does not. */
const RETRY_DELAYS_MS = [50, 150, 400, 1000];

/** Renames every file or none. The first goes last, in one step, so its name is never vacant. */
function renameAll(folder: string, files: readonly FinishedFile[]): void {
  const done: (readonly [from: string, to: string])[] = [];
  const move = (from: string, to: string): void => {
    renameSync(from, to);
    done.unshift([from, to]);
  };
  const setAside: string[] = [];
  let blocked = '';
  try {
    for (const file of files.toReversed()) {
      blocked = file.path;
      if (file !== files[0] && lstatSync(file.path, { throwIfNoEntry: false })?.isDirectory() === false) {
        setAside.push(partialPath(folder));
        move(file.path, setAside.at(-1)!);
      }
      move(file.partial, file.path);
    }
  } catch (error) {
    for (const [from, to] of done) renameSync(to, from);
    throw Object.assign(error as Error, { blocked });
  }
  removePartials(setAside);
}

/** Moves the files into a new folder under their own names, where no later job clears them. Gives the advice. */
function keep(folder: string, files: readonly FinishedFile[]): string {
  const kept = join(folder, `mezzanine-kept-${randomBytes(4).toString('hex')}`);
  const left = files.flatMap(({ partial, path }: FinishedFile): string[] => {
    try {
      mkdirSync(kept, { recursive: true });
      renameSync(partial, join(kept, basename(path)));
      return [];
    } catch {
      return [`Rename "${partial}" to "${basename(path)}" before the next job in that folder removes it.`];
    }
  });
  const moved = `The finished work is kept in "${kept}": move all of its files into "${folder}".`;
  return [...(left.length < files.length ? [moved] : []), ...left].join(' ');
}

/**
 * Gives finished files their names. Where one of them cannot take its name, the earlier files all stay, and it
 * resolves to an error that says where the new ones are. Those must then be left alone.
 */
export async function replaceTogether(
  folder: string,
  files: readonly FinishedFile[],
  signal: AbortSignal | undefined,
): Promise<MezzanineError | undefined> {
  for (let attempt = 0; ; attempt++) {
    throwIfAborted(signal);
    try {
      await withFolderLock(folder, (): void => renameAll(folder, files));
      return undefined;
    } catch (error) {
      const code = systemCodeOf(error) ?? '';
      if (IN_USE.includes(code) && attempt < RETRY_DELAYS_MS.length) {
        await setTimeout(RETRY_DELAYS_MS[attempt]);
        continue;
      }
      // Someone has removed the files or their folder, so there is nothing to keep.
      if (code === 'ENOENT') throw error;
      const { blocked = files[0]!.path } = error as { blocked?: string };
      const reason = IN_USE.includes(code)
        ? `another program has it open, or it is protected (${code})`
        : messageOf(error);
      const kind = NO_ROOM.includes(code) ? 'DISK_FULL' : 'OUTPUT_UNWRITABLE';
      return new MezzanineError(kind, `Cannot replace "${blocked}": ${reason}.`, {
        remedy: `${IN_USE.includes(code) ? 'Close any player or editor that has it open. ' : ''}${keep(folder, files)}`,
        cause: error,
      });
    }
  }
}
