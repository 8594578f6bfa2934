import { constants, type Stats } from 'node:fs';
import { access, open, readFile, stat } from 'node:fs/promises';
import { messageOf, MezzanineError, systemCodeOf } from '@wave-mezzanine/core';

export function unreadable(path: string, role: string, reason: string, cause?: unknown): MezzanineError {
  return new MezzanineError('INPUT_UNREADABLE', `Cannot read the ${role} "${path}": ${reason}.`, {
    remedy: /^[a-z][a-z0-9+]+:/i.test(path)
      ? 'A path is always a local file, never a URL.'
      : 'Check the path and its permissions.',
    cause,
  });
}

/** Checks that `path` is a readable file. `role` is what an error calls it, such as `source`. */
export async function statInput(path: string, role: string): Promise<Stats> {
  let stats: Stats;
  try {
    await access(path, constants.R_OK);
    stats = await stat(path);
  } catch (error) {
    throw unreadable(path, role, systemCodeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error), error);
  }
  if (!stats.isFile())
    throw unreadable(path, role, stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  return stats;
}

export async function readInput(path: string, role: string): Promise<Buffer> {
  await statInput(path, role);
  return readFile(path).catch((error: unknown): never => {
    throw unreadable(path, role, messageOf(error), error);
  });
}

/** Gives `length` bytes from `position`, with zeros for those past the end of the file. */
export type ReadAt = (position: number, length: number) => Promise<Buffer>;

/** Lets `use` read a file anywhere, and closes it afterwards. */
export async function withFile<Result>(
  path: string,
  use: (read: ReadAt, size: number) => Promise<Result>,
): Promise<Result> {
  const file = await open(path);
  const read: ReadAt = async (position: number, length: number): Promise<Buffer> =>
    (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
  try {
    return await use(read, (await file.stat()).size);
  } finally {
    await file.close();
  }
}
