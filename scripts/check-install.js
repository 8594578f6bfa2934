// Gets the last commit in each way that users do, in empty folders and with only Node and git on the PATH, and
// uses it. It needs the npm registry, so it is not part of `npm test`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './project.js';

const SMALL_JOB = '-d 1 -r 480x270 --quiet'.split(' ');
const NOBODY = 65534;
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'mezzanine-install-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function folder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

function bareEnvironment() {
  const bin = folder('bin');
  // The small tools are for git's, npm's and pnpm's own scripts.
  for (const program of 'node npm npx git sh basename dirname chmod sed uname'.split(' ')) {
    const path = process.env.PATH.split(delimiter)
      .map((directory) => join(directory, program))
      .find(existsSync);
    symlinkSync(path, join(bin, program));
  }
  // `npm run` leaves variables that would point the inner npm at this checkout.
  const inherited = /^(FFMPEG_PATH|FFPROBE_PATH|INIT_CWD|npm_(package|lifecycle|config_local_prefix).*)$/;
  const kept = Object.entries(process.env).filter(([name]) => !inherited.test(name));
  return { ...Object.fromEntries(kept), PATH: bin, npm_config_prefer_offline: 'true' };
}

const env = bareEnvironment();
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, stdio: ['ignore', 'inherit', 'inherit'] });

function checkOutput(cwd) {
  const { properties } = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')).Mezzanine;
  assert.deepEqual([properties.width, properties.frame_count], [480, 30]);
}

function useAsDependency(name, source, specifier, ...installFlags) {
  console.log(`-- npm install of ${name} ${installFlags.join(' ')}`);
  const cwd = folder(name);
  const tools = ['typescript', '@types/node'].map((tool) => `${tool}@${manifest.devDependencies[tool]}`);
  writeFileSync(join(cwd, 'package.json'), '{}');
  cpSync(join(ROOT, 'scripts', 'consumer'), cwd, { recursive: true });
  run(cwd, 'npm', 'install', ...installFlags, specifier, 'zod@3', ...tools);

  const entryPoints = Object.keys(manifest.exports).filter((subpath) => !subpath.endsWith('.json'));
  const imports = entryPoints.map((subpath, i) => `export * as entry${i} from '${manifest.name}${subpath.slice(1)}';`);
  writeFileSync(join(cwd, 'entry-points.mts'), imports.join('\n'));
  const strictly = '--strict --skipLibCheck false --module nodenext --types node'.split(' ');
  run(cwd, 'npx', '--no', '--', 'tsc', ...strictly, 'plugin.mts', 'entry-points.mts');
  run(cwd, 'node', 'entry-points.mjs');

  const flags = [...SMALL_JOB, '--plugin', 'plugin.mjs={"side":8}', '--plugin', 'own-zod.mjs'];
  run(cwd, 'npx', '--no', '--', 'mezzanine', 'annotate', source, 'out.mp4', ...flags);
  checkOutput(cwd);
}

function useWithPnpm(version, source, tarball) {
  console.log(`-- pnpm ${version}, with the line in the manual`);
  const [home, cwd] = [folder(`pnpm-${version}`), folder(`with-pnpm-${version}`)];
  run(home, 'npm', 'install', '--prefix', home, `pnpm@${version}`);
  const pnpm = join(home, 'node_modules', '.bin', 'pnpm');
  writeFileSync(join(cwd, 'package.json'), '{}');
  run(cwd, pnpm, 'add', '--ignore-scripts', '--store-dir', join(home, 'store'), tarball);
  run(cwd, join(cwd, 'node_modules', '.bin', 'mezzanine'), 'annotate', source, 'out.mp4', ...SMALL_JOB);
  checkOutput(cwd);
}

/** As in most containers: root installs it, and a user with no home is the first to run it. */
function useAsAnotherUser(source, tarball) {
  if (process.getuid?.() !== 0) return console.log('-- Skipping the run as another user, which only root can do');
  console.log('-- installed by root, and run by another user');
  const cwd = folder('container');
  writeFileSync(join(cwd, 'package.json'), '{}');
  run(cwd, 'npm', 'install', tarball);
  // Node itself may lie in root's home.
  cpSync(process.execPath, join(cwd, 'node'));
  chmodSync(scratch, 0o755);
  chmodSync(cwd, 0o777);
  const args = [join('node_modules', '.bin', 'mezzanine'), 'annotate', source, 'out.mp4', ...SMALL_JOB];
  execFileSync('./node', args, { cwd, env: { HOME: '/nonexistent' }, uid: NOBODY, gid: NOBODY, stdio: 'inherit' });
  checkOutput(cwd);
}

console.log('-- npm start in a fresh clone');
const clone = folder('clone');
run(clone, 'git', 'clone', '--quiet', ROOT, '.');
run(clone, 'npm', 'start');
const demo = join(clone, 'out', 'demo.mp4');

run(clone, 'npm', 'pack', '--silent');
const tarball = join(clone, `${manifest.name}-${manifest.version}.tgz`);
// Nested, a package can import only what it declares.
useAsDependency('tarball', demo, tarball, '--ignore-scripts', '--install-strategy=nested');
useAsDependency('git', demo, `git+${pathToFileURL(clone)}`);
// Version 10 warns of install scripts that it has not been told about, and 12 fails over them.
for (const version of [10, 12]) useWithPnpm(version, demo, tarball);
useAsAnotherUser(demo, tarball);
console.log('Each install works.');
