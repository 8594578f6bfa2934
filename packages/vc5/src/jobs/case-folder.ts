import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, MezzanineError } from '@wave-mezzanine/core';
import { formIfAny } from '../forms/forms.js';
import { isSmpteKey } from '../payloads/klv.js';
import { type SourceFile, withSourceFile } from '../payloads/source-file.js';

/** The usual names of the side files that `wrap` takes. */
const SIDE_FILES = ['fileinfo.json', 'filesize.csv'];

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch((): undefined => undefined))?.isDirectory() ?? false;
}

/** A DMCVT set is often named .bin too. A file that cannot be opened stays in the list, and is reported there. */
function isKlvSet(path: string): Promise<boolean> {
  const check = async (file: SourceFile): Promise<boolean> => isSmpteKey(await file.read(0, 4));
  return withSourceFile(path, undefined, check).catch((): boolean => false);
}

async function walk(folder: string, below: string, found: string[]): Promise<void> {
  const entries = await readdir(join(folder, below), { withFileTypes: true }).catch((cause: unknown): never => {
    throw new MezzanineError(
      'INPUT_UNREADABLE',
      `Cannot read the folder "${join(folder, below)}": ${messageOf(cause)}.`,
      { cause },
    );
  });
  for (const entry of entries) {
    const [name, form] = [join(below, entry.name), formIfAny(entry.name)];
    if (entry.name.startsWith('.') || SIDE_FILES.includes(entry.name)) continue;
    if (entry.isDirectory()) await walk(folder, name, found);
    else if (form && !(form === 'bin' && (await isKlvSet(join(folder, name))))) found.push(name);
  }
}

/** The test cases in a folder and those below it, as sorted paths from the folder. */
export async function casesIn(folder: string): Promise<string[]> {
  const found: string[] = [];
  await walk(folder, '', found);
  if (found.length === 0)
    throw new MezzanineError(
      'INPUT_UNREADABLE',
      `The folder "${folder}" holds no .csv, .json, .xml or .bin test case.`,
    );
  return found.sort();
}
