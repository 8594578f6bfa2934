import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { messageOf, MezzanineError, parseOptions, throwIfAborted, z } from '@wave-mezzanine/core';
import { withContent } from '../check/local-content.js';
import type { Content } from '../read/content.js';
import { contentFiles, type FindFile } from './content-files.js';
import { playerScripts } from './modules.js';
import { pageMarkup, STYLE } from './page-markup.js';
import { playableImages, playableTracks } from './playable.js';
import { respond } from './respond.js';
import { ROUTES } from './routes.js';

/** What `playOmaf` can be told. */
export interface PlayOmafOptions {
  /** The port to listen on. Default: any that is free. */
  readonly port?: number | undefined;
  /** Stops the server. */
  readonly signal?: AbortSignal | undefined;
}

/** A server of the player's page. */
export interface OmafPlayer {
  /** The address to open in a browser on this machine. */
  readonly url: string;
  /** Resolves when the server has stopped. */
  readonly closed: Promise<void>;
  /** Stops the server, and ends its connections. */
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const schema = z.object({ port: z.int().min(0).max(65_535).default(0) });

/**
 * Serves a page that plays an OMAF file, image or MPD. It listens on loopback, and gives out only the player and that
 * content's own files.
 *
 * @example
 * const player = await playOmaf('tiles/tiles.mpd');
 * console.log(player.url);
 */
export async function playOmaf(path: string, options: PlayOmafOptions = {}): Promise<OmafPlayer> {
  const { port } = parseOptions('playOmaf', schema, options);
  const { signal } = options;
  const findFile = await withContent(path, signal, async (content: Content): Promise<FindFile> => {
    const files = await contentFiles(path, content);
    // Content that cannot be played is refused here, and not only in the browser.
    if (content.kind === 'image') playableImages(content);
    else await playableTracks(content);
    return files;
  });
  const assets = (await playerScripts())
    .set('/', { type: 'text/html; charset=utf-8', body: pageMarkup(basename(path)) })
    .set(ROUTES.style, { type: 'text/css; charset=utf-8', body: STYLE });
  const server = createServer((request: IncomingMessage, response: ServerResponse): void => {
    respond(request, response, assets, findFile).catch((): unknown => response.destroy());
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: unknown): never => {
    throw new MezzanineError('INVALID_OPTION', `Cannot listen on port ${port}: ${messageOf(error)}.`, {
      remedy: 'Choose another port, or leave it out.',
      cause: error,
    });
  });
  const closed = once(server, 'close').then((): void => signal?.removeEventListener('abort', stop));
  const stop = (): void => server.close().closeAllConnections();
  if (signal?.aborted) stop();
  throwIfAborted(signal);
  signal?.addEventListener('abort', stop);
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    closed,
    close(): Promise<void> {
      stop();
      return closed;
    },
  };
}
