import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { FindFile } from './content-files.js';
import type { Asset } from './modules.js';
import { ROUTES } from './routes.js';

const HEADERS = new Map([
  [
    'Content-Security-Policy',
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; media-src blob:; img-src data:; frame-ancestors 'none'",
  ],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
  ['Cache-Control', 'no-store'],
]);

/** Any port, so that a tunnel works. Any other name may be a web page's own, pointed at this machine. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${reason}\n`);
}

function routeOf({ url = '' }: IncomingMessage): string {
  try {
    return decodeURIComponent(url.split('?')[0]!);
  } catch {
    return '';
  }
}

async function sendFile(request: IncomingMessage, response: ServerResponse, path: string, size: number): Promise<void> {
  const range = size > 0 ? /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') : null;
  const [start, end] = [Number(range?.[1] ?? 0), Math.min(size - 1, Number(range?.[2] || Infinity))];
  if (range && start > end)
    return refuse(response.setHeader('Content-Range', `bytes */${size}`), 416, 'The range is outside the file.');
  if (range) response.setHeader('Content-Range', `bytes ${start}-${end}/${size}`);
  response.writeHead(range ? 206 : 200, {
    'Content-Type': 'application/octet-stream',
    'Content-Length': end - start + 1,
    'Accept-Ranges': 'bytes',
  });
  if (request.method === 'HEAD' || size === 0) response.end();
  else await pipeline(createReadStream(path, { start, end }), response);
}

export async function respond(
  request: IncomingMessage,
  response: ServerResponse,
  assets: ReadonlyMap<string, Asset>,
  findFile: FindFile,
): Promise<void> {
  response.setHeaders(HEADERS);
  if (!LOOPBACK_HOST.test(request.headers.host ?? ''))
    return refuse(response, 403, 'The player answers only to 127.0.0.1 and localhost.');
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return refuse(response.setHeader('Allow', 'GET, HEAD'), 405, 'The player only serves files.');
  const route = routeOf(request);
  const asset = assets.get(route);
  if (asset) return void response.writeHead(200, { 'Content-Type': asset.type }).end(asset.body);
  const path = route.startsWith(ROUTES.content) ? await findFile(route.slice(ROUTES.content.length)) : undefined;
  const stats = path === undefined ? undefined : await stat(path).catch((): undefined => undefined);
  if (!stats?.isFile()) return refuse(response, 404, 'There is no such file in this content.');
  await sendFile(request, response, path!, stats.size);
}
