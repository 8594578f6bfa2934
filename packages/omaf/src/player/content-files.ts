import { realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { unsupported } from '@wave-mezzanine/isobmff';
import { listedUrls, pathOfUrl } from '../check/local-content.js';
import type { Content } from '../read/content.js';

/** Gives the file that a name under the content's route stands for, if it is one of the content's own. */
export type FindFile = (name: string) => Promise<string | undefined>;

function nameWithin(folder: string, path: string): string | undefined {
  const parts = relative(folder, path).split(sep);
  return parts[0] === '..' || isAbsolute(relative(folder, path)) ? undefined : parts.join('/');
}

/** The file itself, and what an MPD lists in its own folder or below. An MPD from elsewhere can thus expose nothing else. */
export async function contentFiles(path: string, content: Content): Promise<FindFile> {
  const folder = dirname(resolve(path));
  const listed = new Set<string>();
  for (const url of listedUrls(content)) {
    const name = nameWithin(folder, pathOfUrl(url));
    if (name === undefined)
      throw unsupported(`The MPD points to "${pathOfUrl(url)}", and only its own folder is served.`);
    listed.add(name);
  }
  const realFolder = await realpath(folder);
  return async (name: string): Promise<string | undefined> => {
    if (name === basename(path)) return resolve(folder, name);
    const real = listed.has(name) ? await realpath(resolve(folder, name)).catch((): undefined => undefined) : undefined;
    return real !== undefined && nameWithin(realFolder, real) !== undefined ? real : undefined;
  };
}
