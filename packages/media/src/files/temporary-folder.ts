import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onExit } from '../on-exit.js';

export interface TemporaryFolder {
  readonly path: string;
  remove(): void;
}

/** A private folder that goes on `remove`, or when the program exits. */
export function temporaryFolder(): TemporaryFolder {
  // It may hold a socket, whose path is cut at about 100 bytes.
  const parent = process.platform === 'win32' || Buffer.byteLength(tmpdir()) < 70 ? tmpdir() : '/tmp';
  const path = mkdtempSync(join(parent, 'mezzanine-'));
  const remove = (): void => {
    cancelOnExit();
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  };
  const cancelOnExit = onExit(remove);
  return { path, remove };
}
