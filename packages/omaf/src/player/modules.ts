import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROUTES } from './routes.js';

export interface Asset {
  readonly type: string;
  readonly body: string | Uint8Array;
}

const SCRIPT = 'text/javascript; charset=utf-8';
const STATIC_IMPORT = /^((?:import|export)\b[^;'"=()]*?\bfrom\s*|import\s*)(['"])([^'"]+)\2/gm;

/**
 * The player's scripts by route: its two entry modules, and all that they import. A worker has no import map, so each
 * import is resolved here as Node would resolve it, which holds however the packages were installed.
 */
export async function playerScripts(): Promise<Map<string, Asset>> {
  const { resolve } = await import('import-meta-resolve');
  const routes = new Map<string, string>([
    [new URL('./page/main.js', import.meta.url).href, ROUTES.main],
    [new URL('./page/wasm-worker.js', import.meta.url).href, ROUTES.worker],
  ]);
  const assets = new Map<string, Asset>();
  // The loop also meets the modules that it adds.
  for (const [url, route] of routes) {
    const relink = (_: string, start: string, _quote: string, specifier: string): string => {
      const target = resolve(specifier, url);
      if (!routes.has(target)) routes.set(target, `/player/${routes.size}/${basename(target)}`);
      return `${start}'${routes.get(target)}'`;
    };
    assets.set(route, {
      type: SCRIPT,
      body: (await readFile(fileURLToPath(url), 'utf8')).replace(STATIC_IMPORT, relink),
    });
  }
  const library = resolve('@hevcjs/core', import.meta.url);
  const besideLibrary = (name: string): Promise<Buffer> => readFile(new URL(`wasm/${name}`, library));
  // Its loader is a classic script, which a module worker can only import.
  const loader = `${(await besideLibrary('hevc-decode.js')).toString()}\nexport default HEVCDecoderModule;\n`;
  return assets
    .set(ROUTES.wasmLoader, { type: SCRIPT, body: loader })
    .set(ROUTES.wasm, { type: 'application/wasm', body: await besideLibrary('hevc-decode.wasm') });
}
