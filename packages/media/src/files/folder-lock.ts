import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { systemCodeOf } from '@wave-mezzanine/core';

/** The lock is held for a few renames, so one this old belongs to a killed job. */
const STALE_AFTER_MS = 10_000;

/** Runs `action` while no other job, on any machine, does so in this folder. */
export async function withFolderLock(folder: string, action: () => void): Promise<void> {
  const lock = join(folder, '.mezzanine-lock');
  const unlock = (): void => rmSync(lock, { recursive: true, force: true });
  for (;;) {
    try {
      mkdirSync(lock);
      break;
    } catch (error) {
      if (systemCodeOf(error) !== 'EEXIST') throw error;
      const taken = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Math.abs(Date.now() - taken) > STALE_AFTER_MS) unlock();
      else await setTimeout(20);
    }
  }
  try {
    action();
  } finally {
    unlock();
  }
}
