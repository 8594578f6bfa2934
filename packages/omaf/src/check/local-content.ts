import { open } from 'node:fs/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import { type ByteSource, FormatError, unsupported } from '@wave-mezzanine/isobmff';
import { decodeText, statInput } from '@wave-mezzanine/media';
import type { Content } from '../read/content.js';
import { openContent } from '../read/open-content.js';
import { cachedSource, type Storage } from '../read/storage.js';

export function pathOfUrl(url: string): string {
  const { protocol, host } = new URL(url);
  try {
    if (protocol === 'file:' && host === '') return fileURLToPath(url);
  } catch {
    // Such as an escaped slash, which no file's name has.
  }
  throw unsupported(`The MPD points to ${JSON.stringify(url.slice(0, 200))}, and only local files are read.`);
}

/** Opens the file for each read, so that thousands of segments hold no handles, and nothing needs closing. */
async function readPart(path: string, position: number, length: number): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, (await file.read(bytes, 0, length, position)).bytesRead);
  } finally {
    await file.close();
  }
}

export async function fileSource(path: string, role: string, signal?: AbortSignal): Promise<ByteSource> {
  const { size } = await statInput(path, role);
  return cachedSource(size, (position: number, length: number): Promise<Uint8Array> => {
    throwIfAborted(signal);
    return readPart(path, position, length);
  });
}

/** Opens local content for `work`, and turns a fault of format into an error that names the file. */
export async function withContent<Result>(
  path: string,
  signal: AbortSignal | undefined,
  work: (content: Content) => Promise<Result>,
): Promise<Result> {
  const own = pathToFileURL(path).href;
  const storage: Storage = {
    decodeText,
    open: async (url: string): Promise<ByteSource> =>
      url === own ? fileSource(path, 'OMAF file', signal) : fileSource(pathOfUrl(url), 'segment', signal),
  };
  try {
    return await work(await openContent(storage, own));
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new MezzanineError(error.code, `Cannot read "${path}": ${error.message}`, { cause: error });
  }
}

/** The addresses of all that an MPD lists. */
export function* listedUrls({ tracks }: Content): Generator<string> {
  for (const { dash } of tracks) {
    if (!dash) continue;
    const { template, baseUrl } = dash.representation;
    yield template?.initialization ?? baseUrl;
    for (const { urls } of template?.segments() ?? []) yield* urls;
  }
}
