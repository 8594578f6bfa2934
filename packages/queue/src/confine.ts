import { realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { MezzanineError } from '@wave-mezzanine/core';
import { findSequence } from '@wave-mezzanine/media';
import {
  licencePaths,
  mezzaninePaths,
  piecesFolder,
  type PlannedStream,
  statePath,
  videosOf,
} from '@wave-mezzanine/wave';

/** Follows the links in as much of a path as exists. */
async function realLocation(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch {
    return dirname(path) === path ? path : join(await realLocation(dirname(path)), basename(path));
  }
}

async function refuseOutside(paths: readonly string[], root: string): Promise<void> {
  const realRoot = await realLocation(resolve(root));
  for (const path of paths) {
    const way = relative(realRoot, await realLocation(path));
    if (way.split(sep)[0] === '..' || isAbsolute(way)) {
      throw new MezzanineError('INVALID_OPTION', `"${path}" is outside the root "${root}".`, {
        remedy:
          'Keep sources and outputs under the root. Where machines mount it at different paths, give the batch --root too.',
      });
    }
  }
}

/** Gives a path as taken from `root`. Refuses one that is outside it, through links too. */
export async function confinePath(path: string, root: string): Promise<string> {
  const placed = resolve(root, path);
  await refuseOutside([placed], root);
  return placed;
}

/** Gives a stream with its paths taken from `root`. Refuses one that would read or write outside it, through links too. */
export async function confine(stream: PlannedStream, root: string): Promise<PlannedStream> {
  const placed = { ...stream, source: await confinePath(stream.source, root), output: resolve(root, stream.output) };
  const { source, output } = placed;
  const read = [...((await findSequence(source))?.files ?? []), ...(await licencePaths(source))];
  await refuseOutside(
    [...read, ...mezzaninePaths(output), ...videosOf(placed), statePath(output), piecesFolder(output)],
    root,
  );
  return placed;
}
