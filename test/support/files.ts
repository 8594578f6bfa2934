import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A folder that goes when the test file ends. Gives a function that makes paths in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'mezzanine-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...names) => join(folder, ...names);
}

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
export const metadataOf = (video) => readJson(video.replace(/\.\w+$/, '.json')).Mezzanine;

/** WAVE's reference files and real footage, where they lie beside the checkout. Else the test skips, and says so. */
export function sharedFile(context, ...names) {
  const path = join(ROOT, '..', 'shared', ...names);
  if (!existsSync(path)) skipWithNotice(context, `${join(...names)} is not beside the checkout`);
  return path;
}

export function skipWithNotice(context, reason) {
  process.stderr.write(`Skipping "${context.task.name}": ${reason}.\n`);
  context.skip(reason);
}
