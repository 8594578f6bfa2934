// Compiles the workspaces, then gathers them in dist/, which is what users install. The workspaces are not on a
// registry, so their imports of each other become relative paths there.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { ENTRY_POINTS, IN_MAIN_ENTRY } from './entry-points.js';
import { packageFiles } from './package-files.js';
import { BUILD_STAMP, filesUnder, PACKAGES, ROOT } from './project.js';

const DIST = join(ROOT, 'dist');

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [compiler, '--build'], { cwd: ROOT, stdio: ['ignore', 2, 2] });
if (status !== 0) process.exit(status ?? 1);

const outputs = new Map();
for (const name of PACKAGES) {
  for (const [file, code] of await packageFiles(name)) {
    const target = join(DIST, name, file);
    const toDist = relative(dirname(target), DIST).replaceAll(sep, '/');
    outputs.set(
      target,
      code.replace(/((?:from |import ?\(?)['"])@wave-mezzanine\/([\w-]+)/g, `$1${toDist}/$2/index.js`),
    );
  }
}
function gather(name, modules) {
  const code = modules.map((module) => `export * from './${module}.js';\n`).join('');
  outputs.set(join(DIST, `${name}.js`), code).set(join(DIST, `${name}.d.ts`), code);
}
for (const [name, modules] of Object.entries(ENTRY_POINTS)) gather(name, modules);
gather('index', IN_MAIN_ENTRY);

// Only what has changed is touched, so a build does not pull files from under a running job.
const present = new Set(filesUnder(DIST));
for (const [target, code] of outputs) {
  if (present.delete(target) && readFileSync(target, 'utf8') === code) continue;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, code);
}
for (const stale of present) rmSync(stale);
writeFileSync(BUILD_STAMP, '');
