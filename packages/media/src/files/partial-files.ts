import { createHash, randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { systemCodeOf } from '@wave-mezzanine/core';

const HOST = createHash('md5').update(hostname()).digest('hex').slice(0, 8);
const PARTIAL = /^\.mezzanine-([0-9a-f]{8})-(\d+)-[0-9a-f]{8}\.partial$/;
/** No job lasts so long without writing, and another machine's process cannot be asked. */
const ABANDONED_AFTER_MS = 24 * 3600 * 1000;

/** A hidden name that says which process owns it, and holds none of the user's text. */
export function partialPath(folder: string): string {
  return join(folder, `.mezzanine-${HOST}-${process.pid}-${randomBytes(4).toString('hex')}.partial`);
}

export function removePartials(partials: readonly string[]): void {
  for (const partial of partials) {
    try {
      rmSync(partial, { force: true });
    } catch {
      // The job's own outcome says more, and the next run clears what is left.
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) === 'EPERM';
  }
}

/** Removes the partial files of jobs that were killed. */
export async function clearAbandonedPartials(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const [, host, pid] = PARTIAL.exec(name) ?? [];
    if (host === undefined) continue;
    const path = join(folder, name);
    try {
      const ownerDied = host === HOST && !isRunning(Number(pid));
      if (ownerDied || Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MS)
        await rm(path, { recursive: true });
    } catch {
      // Another job cleared it first, or it is another user's.
    }
  }
}
