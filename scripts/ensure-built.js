// Installs and builds where needed. It runs before anything is installed, so it uses only Node.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_STAMP, filesUnder, PACKAGES, ROOT } from './project.js';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(...args) {
  // Stdout is kept for the command that the user asked for.
  const { status } = spawnSync('npm', args, {
    cwd: ROOT,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes its own copy of the lock file just after the real one.
const SAME_INSTALL_MS = 5000;
if (
  changed(join(ROOT, 'package-lock.json')) >
  changed(join(ROOT, 'node_modules', '.package-lock.json')) + SAME_INSTALL_MS
) {
  npm('ci', '--include=dev');
}

const sources = PACKAGES.flatMap((name) => filesUnder(join(ROOT, 'packages', name, 'src')));
if (sources.some((source) => changed(source) > changed(BUILD_STAMP))) npm('run', '--silent', 'build');
