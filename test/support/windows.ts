// Stand-ins for what Windows does, so that its faults can be tested on any system. Each lasts until its test ends.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname } from 'node:path';
import { onTestFinished } from 'vitest';

function wrapFs(name, wrapper) {
  const real = fs[name];
  const use = (version) => ((fs[name] = version), syncBuiltinESMExports());
  use((...args) => wrapper(real, ...args));
  onTestFinished(() => use(real));
}

const systemError = (code, syscall) => Object.assign(new Error(`${code}: ${syscall}`), { code, syscall });

/** A file that another program has open can be neither renamed nor replaced, for so many tries. */
export function holdOpen(path, tries = Infinity) {
  wrapFs('renameSync', (rename, from, to) => {
    if ([from, to].includes(path) && tries-- > 0) throw systemError('EPERM', 'rename');
    rename(from, to);
  });
}

/** A disk that finds a name in any spelling that `fold` makes the same. */
export function foldNames(fold) {
  wrapFs('existsSync', function finds(exists, path) {
    if (exists(path)) return true;
    return exists(dirname(path)) && fs.readdirSync(dirname(path)).some((name) => fold(name) === fold(basename(path)));
  });
}

/** A Windows disk that is mounted on another system. */
export function refuseNames(pattern) {
  wrapFs('mkdirSync', (mkdir, path, options) => {
    if (pattern.test(basename(path))) throw systemError('EINVAL', 'mkdir');
    return mkdir(path, options);
  });
}

export function claimWindows() {
  const { platform } = process;
  Object.defineProperty(process, 'platform', { value: 'win32' });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: platform }));
}
