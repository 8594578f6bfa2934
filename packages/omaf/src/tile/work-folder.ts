import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isMezzanineError, messageOf, MezzanineError } from '@wave-mezzanine/core';

/** Raise it when the same job would leave other files, so that an older run's are not taken up. */
const WORK_VERSION = 1;

/**
 * Runs `use` with a hidden folder that holds what an earlier run of the same `job` left, and nothing of any other.
 * The folder stays if the work is stopped or fails, unless there is no `job` or its files are what is wrong.
 */
export async function withWorkFolder<Result>(
  parent: string,
  job: unknown,
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  const hash = createHash('sha256').update(JSON.stringify([WORK_VERSION, job ?? randomUUID()]));
  const name = hash.digest('hex').slice(0, 16);
  const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true, maxRetries: 3 });
  try {
    await mkdir(join(parent, name), { recursive: true });
    for (const other of await readdir(parent)) if (other !== name) await remove(join(parent, other));
  } catch (error) {
    throw new MezzanineError('OUTPUT_UNWRITABLE', `Cannot write "${parent}": ${messageOf(error)}.`, {
      remedy: 'Choose a folder that you can write to.',
      cause: error,
    });
  }
  let isWorthKeeping = false;
  try {
    return await use(join(parent, name));
  } catch (error) {
    const isSpoilt = isMezzanineError(error) && ['VERIFICATION_FAILED', 'SOURCE_DAMAGED'].includes(error.code);
    isWorthKeeping = job !== undefined && !isSpoilt;
    throw error;
  } finally {
    if (!isWorthKeeping) await remove(parent);
  }
}
