import { writeSync } from 'node:fs';

/** Prints the URL of each module that is loaded. A bundle stands for the modules that it was made of. */
export async function load(url, context, next) {
  const loaded = await next(url, context);
  const folder = /^.*\/dist\/[\w-]+\//.exec(url)?.[0];
  const bundled = /^\/\/ Made of: (.*)/.exec(String(loaded.source))?.[1].split(' ') ?? [];
  writeSync(2, [url, ...bundled.map((path) => folder + path), ''].join('\n'));
  return loaded;
}
