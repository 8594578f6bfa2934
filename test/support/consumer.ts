import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { ffmpeg } from './ffmpeg.ts';
import { ROOT, scratchFolder } from './files.ts';

export function writeFile(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

/** A scratch folder that is a user's project, with the built package and RxJS installed. */
export function consumerFolder() {
  const at = scratchFolder();
  writeFile(at('package.json'), '{ "type": "module" }');
  mkdirSync(at('node_modules'));
  symlinkSync(ROOT, at('node_modules', 'wave-mezzanine'), 'junction');
  for (const name of ['rxjs', '@types']) {
    symlinkSync(join(ROOT, 'node_modules', name), at('node_modules', name), 'junction');
  }
  return at;
}

/** One second at 30 fps, with a 200 Hz tone. `picture` is one of FFmpeg's generators. */
export function makeFilm(path, picture = 'color=c=gray') {
  ffmpeg`-f lavfi -i ${`${picture}:s=480x270:r=30:d=1`} -f lavfi -i sine=f=200:r=48000:d=1
    -c:v libx264 -preset ultrafast -qp 0 -pix_fmt yuv420p -c:a aac ${path}`;
  return path;
}

/** Runs a program with Node. A failure rejects, with what it printed. */
export const runNode = (args, options) => promisify(execFile)(process.execPath, args, options);
