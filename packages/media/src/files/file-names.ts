import { existsSync, mkdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { systemCodeOf } from '@wave-mezzanine/core';
import { partialPath } from './partial-files.js';

/** Where a file will go: the deepest folder of its path that exists, without links, and the names below that. */
export interface Place {
  readonly folder: string;
  readonly names: readonly string[];
}

export function placeOf(path: string): Place {
  const names: string[] = [];
  let folder = resolve(path);
  do {
    names.unshift(basename(folder));
    folder = dirname(folder);
  } while (!existsSync(folder) && folder !== dirname(folder));
  return { folder: existsSync(folder) ? realpathSync(folder) : folder, names };
}

/** The same for names that differ only in case, or in how Unicode spells an accent. */
export function foldedName(name: string): string {
  return name.normalize('NFD').toUpperCase().toLowerCase();
}

export function forbiddenCharacter(name: string): string | undefined {
  const character = [...name].find((one: string): boolean => one < ' ' || '<>:"|?*\\'.includes(one));
  return character && `Windows forbids ${JSON.stringify(character)} in a name`;
}

/** Why Windows would not take this as the name of a file or folder. */
export function windowsObjection(name: string): string | undefined {
  const device = /^(CON|PRN|AUX|NUL|(COM|LPT)[1-9¹²³])(?= *(\.|$))/i.exec(name)?.[0];
  if (device) return `Windows keeps the name "${device}" for a device`;
  return (
    forbiddenCharacter(name) ??
    (/[. ]$/.test(name) ? 'Windows forbids a dot or a space at the end of a name' : undefined)
  );
}

/** Puts a question to the file system itself, in a hidden folder. Gives nothing where that cannot be made. */
function tryIn(folder: string, question: (scratch: string) => boolean): boolean | undefined {
  const scratch = partialPath(folder);
  try {
    mkdirSync(scratch);
  } catch {
    return undefined;
  }
  try {
    return question(scratch);
  } catch {
    return undefined;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Whether a name that Windows objects to cannot be used here. Other systems can have a Windows disk mounted. */
export function refusesName(folder: string, name: string): boolean {
  if (process.platform === 'win32') return true;
  const isRefused = (scratch: string): boolean => {
    try {
      mkdirSync(join(scratch, name));
      return false;
    } catch (error) {
      return ['EINVAL', 'ENOENT', 'EILSEQ'].includes(systemCodeOf(error) ?? '');
    }
  };
  return tryIn(folder, isRefused) ?? false;
}

/** Whether two places with the same folded path are one file. That depends on the disk, and not on the system. */
export function areOneFile(first: Place, second: Place): boolean {
  const [a, b] = [first, second].map(({ folder }: Place): string => {
    const stats = statSync(folder, { bigint: true, throwIfNoEntry: false });
    return `${stats?.dev}:${stats?.ino}`;
  });
  if (a !== b) return false;
  if (join(...first.names) === join(...second.names)) return true;
  const findsBoth = (scratch: string): boolean => {
    mkdirSync(join(scratch, ...first.names), { recursive: true });
    return existsSync(join(scratch, ...second.names));
  };
  return tryIn(first.folder, findsBoth) ?? ['win32', 'darwin'].includes(process.platform);
}
