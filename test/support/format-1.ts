// The files in fixtures/format-1 were written by version 0.1.0 (70a05b6) from this source and ladder.
import { cpSync, mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files.ts';

export const FORMAT_1 = join(ROOT, 'test', 'fixtures', 'format-1');
export const FORMAT_1_LADDER = '{"480x270": [[25, 0.08, 0, "A", 1, false]]}';

/** Puts the batches in `folder`, beside a source with the name, size and time that their states hold. */
export function restoreFormat1(folder) {
  mkdirSync(folder, { recursive: true });
  cpSync(join(FORMAT_1, 'batch'), join(folder, 'out'), { recursive: true });
  const frame = `FRAME\n${'P'.repeat(64 * 36 * 1.5)}`;
  const source = join(folder, 'flat.y4m');
  writeFileSync(source, `YUV4MPEG2 W64 H36 F25:1 Ip A1:1 C420jpeg\n${frame.repeat(5)}`);
  utimesSync(source, 1e9, 1e9);
  return source;
}
