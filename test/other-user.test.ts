import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { ROOT, scratchFolder, skipWithNotice } from './support/files.ts';

const file = scratchFolder();
const NOBODY = 65534;
let at;

/** Finds the embedded ffprobe as another user than its owner, and runs it. */
function runAsNobody(env) {
  const code = `import { execFileSync } from 'node:child_process';
    import { locateTool } from './dist/media/index.js';
    try { process.stdout.write(execFileSync(locateTool('ffprobe').path)); }
    catch (error) { console.log(error.code, error.remedy); }`;
  // It gives up root only after it has started, as Node itself may lie where others cannot reach it.
  const become = `data:text/javascript,process.setgid(${NOBODY});process.setuid(${NOBODY})`;
  const args = ['--import', become, '--input-type=module', '-e', code];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: file(), env, encoding: 'utf8' });
  return stdout + stderr;
}

function folderOfNobody(name) {
  mkdirSync(at(name));
  chownSync(at(name), NOBODY, NOBODY);
  return at(name);
}

beforeAll(() => {
  chmodSync(file(), 0o755);
  cpSync(join(ROOT, 'dist'), file('dist'), { recursive: true });
  writeFileSync(file('package.json'), '{"type":"module"}');
  for (const name of ['rxjs', 'tslib', 'zod', 'fraction.js', 'color-string', 'color-name'])
    cpSync(join(ROOT, 'node_modules', name), file('node_modules', name), { recursive: true, dereference: true });
  // A stand-in for the package, with the mode that its install script leaves.
  const installer = file('node_modules', '@ffprobe-installer', 'ffprobe');
  mkdirSync(installer, { recursive: true });
  writeFileSync(join(installer, 'index.js'), "exports.path = __dirname + '/ffprobe';");
  writeFileSync(join(installer, 'ffprobe'), '#!/bin/sh\necho "ran $0"\n', { mode: 0o744 });
});
beforeEach((context) => {
  if (process.getuid?.() !== 0) skipWithNotice(context, 'only root can act as another user');
  at = (...names) => file(context.task.id, ...names);
  mkdirSync(at());
});

test('another user runs one cached copy of the embedded ffprobe', () => {
  const HOME = folderOfNobody('home');
  const first = runAsNobody({ HOME });
  expect(first).toContain(`ran ${at('home', '.cache', 'wave-mezzanine')}`);
  expect(runAsNobody({ HOME })).toBe(first);
});

test('a user with no home runs a temporary copy, which goes at the exit', () => {
  expect(runAsNobody({ HOME: at('none'), TMPDIR: folderOfNobody('t') })).toMatch(/^ran .*mezzanine-\w{6}\/ffprobe/);
  expect(readdirSync(at('t'))).toEqual([]);
});

test('a cache that others can write to is not used', () => {
  mkdirSync(at('wave-mezzanine'));
  chmodSync(at('wave-mezzanine'), 0o777);
  expect(runAsNobody({ XDG_CACHE_HOME: at() })).toMatch(/^ran .*mezzanine-\w{6}\/ffprobe/);
  expect(readdirSync(at('wave-mezzanine'))).toEqual([]);
});

test('with nowhere to write, the error gives the cure', () => {
  expect(runAsNobody({ HOME: at(), TMPDIR: '/nonexistent' })).toMatch(/^FFMPEG_NOT_FOUND .*chmod a\+rx .*ffprobe/);
});
