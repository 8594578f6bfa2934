import { accessSync, chmodSync, constants, copyFileSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { partialPath } from './partial-files.js';
import { temporaryFolder } from './temporary-folder.js';

const copies = new Map<string, string>();

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function inPlace(file: string): string {
  chmodSync(file, 0o755);
  return file;
}

function copyInto(folder: string, file: string): string {
  const { size, mtimeMs } = statSync(file);
  const copy = join(folder, `${basename(file)}-${size}-${Math.floor(mtimeMs)}`);
  if (isProgram(copy)) return copy;
  // Another job may be making, or already running, the same copy.
  const partial = partialPath(folder);
  try {
    copyFileSync(file, partial, constants.COPYFILE_FICLONE);
    chmodSync(partial, 0o700);
    // This fails on a disk that is mounted to run nothing.
    accessSync(partial, constants.X_OK);
    renameSync(partial, copy);
  } finally {
    rmSync(partial, { force: true });
  }
  return copy;
}

function inCache(file: string): string | undefined {
  const folder = resolve(process.env['XDG_CACHE_HOME'] || join(homedir(), '.cache'), 'wave-mezzanine');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // A container's home is often /tmp, where someone else could have put a program of this name.
  const { uid, mode } = statSync(folder);
  return uid === process.getuid?.() && (mode & 0o022) === 0 ? copyInto(folder, file) : undefined;
}

function untilExit(file: string): string {
  return copyInto(temporaryFolder().path, file);
}

/**
 * A path from which this user can run a program that npm installed. Its install script may not have run, and lets
 * only the owner run it. So anyone else gets a copy: in their cache or, with no home, in a temporary folder.
 */
export function runnable(file: string): string | undefined {
  const known = copies.get(file) ?? file;
  if (isProgram(known)) return known;
  for (const way of [inPlace, inCache, untilExit]) {
    try {
      const path = way(file);
      if (path === undefined || !isProgram(path)) continue;
      copies.set(file, path);
      return path;
    } catch {
      // The next way needs other permissions.
    }
  }
  return undefined;
}
