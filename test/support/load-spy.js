import { createRequire, register } from 'node:module';

register('./load-hooks.js', import.meta.url);
process.on('exit', () => console.error(Object.keys(createRequire(import.meta.url).cache).join('\n')));
