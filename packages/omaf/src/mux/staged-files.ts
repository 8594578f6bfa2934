import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import { foldedName, type OutputGuards, refuseInputs, writeOutputs } from '@wave-mezzanine/media';

/** Segments, which wait in a hidden folder until the MPD that names them is whole. */
export interface StagedFiles {
  /** A path on the same disk for a file that goes when the job ends. */
  readonly scratch: string;
  write(name: string, parts: readonly Uint8Array[]): Promise<void>;
}

/**
 * As `writeOutputs`, for files in one folder and any number of segments beside them. An earlier run's files stay
 * as they are until all the new ones are written.
 */
export function writeWithSegments<Result>(
  paths: readonly [string, ...string[]],
  guards: OutputGuards,
  write: (partials: readonly string[], files: StagedFiles) => Promise<Result>,
): Promise<Result> {
  const folder = dirname(paths[0]);
  const stage = join(folder, `.${basename(paths[0])}.segments`);
  const [names, taken] = [[] as string[], new Set(paths.map((path: string): string => foldedName(basename(path))))];
  const files: StagedFiles = {
    scratch: join(stage, '.scratch'),
    async write(name: string, parts: readonly Uint8Array[]): Promise<void> {
      if (taken.has(foldedName(name)))
        throw new MezzanineError('INVALID_OPTION', `Two of the files to write would both be named "${name}".`);
      taken.add(foldedName(name));
      names.push(name);
      await refuseInputs([join(folder, name)], guards.inputs ?? []);
      await writeFile(join(stage, name), parts);
    },
  };
  return writeOutputs(paths, guards, async (partials: readonly string[]): Promise<Result> => {
    try {
      await mkdir(stage, { recursive: true });
      const result = await write(partials, files);
      throwIfAborted(guards.signal);
      // An earlier MPD must not name a mixture of old and new segments.
      if (names.length > 0) await rm(paths[0], { force: true });
      for (const name of names) await rename(join(stage, name), join(folder, name));
      return result;
    } finally {
      await rm(stage, { recursive: true, force: true });
    }
  });
}
