import { realpath } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { describeValue, MezzanineError, toMezzanineError } from '@wave-mezzanine/core';
import { FORMAT_LIMITS, type Mpd, readMpd } from '@wave-mezzanine/isobmff';
import { readTextFile, statInput } from '@wave-mezzanine/media';

export interface LocalMpd extends Mpd {
  readonly path: string;
  /** The file at one of its addresses, if there is one. Throws for an address that is not under the root. */
  locate(url: string): Promise<string | undefined>;
}

function isUnder(root: string, path: string): boolean {
  const way = relative(root, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function localPath(url: string): string | undefined {
  try {
    return fileURLToPath(url);
  } catch {
    return undefined;
  }
}

export async function openMpd(path: string, givenRoot: string | undefined): Promise<LocalMpd> {
  const { size } = await statInput(path, 'MPD');
  if (size > FORMAT_LIMITS.maxXmlLength)
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `The MPD "${path}" has ${size} bytes, and the limit is ${FORMAT_LIMITS.maxXmlLength}.`,
    );
  const root = await realpath(givenRoot ?? dirname(path)).catch((cause: unknown): never => {
    throw new MezzanineError('INPUT_UNREADABLE', `The root "${givenRoot}" is not a folder.`, { cause });
  });
  const folder = await realpath(dirname(path));
  const refusal = (what: string, remedy: string): MezzanineError =>
    new MezzanineError('INPUT_UNREADABLE', `It points to ${what}.`, { remedy });

  async function locate(url: string): Promise<string | undefined> {
    const local = localPath(url);
    if (local === undefined)
      throw refusal(
        `${describeValue(url)}, which is not a local file`,
        'Download the files, and give the MPD relative addresses.',
      );
    const outside = (): MezzanineError =>
      refusal(
        `"${local}", which is outside "${root}"`,
        'Give --root a folder that holds all of its files. For a switching set, that is the output folder.',
      );
    // By name first, so that nothing outside is touched, such as a network share on Windows.
    if (!isUnder(root, local)) throw outside();
    const real = await realpath(local).catch((): undefined => undefined);
    if (real !== undefined && !isUnder(root, real)) throw outside();
    return real;
  }

  const text = await readTextFile(path, 'MPD');
  try {
    return { ...readMpd(text, pathToFileURL(resolve(folder, 'stream.mpd')).href), path, locate };
  } catch (error) {
    throw toMezzanineError(error, 'SOURCE_DAMAGED', `The MPD "${path}"`);
  }
}
