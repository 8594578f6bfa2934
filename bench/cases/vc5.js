import { writeFileSync } from 'node:fs';
import { convertVc5 } from '../../dist/vc5/index.js';
import { inScratch, median, table } from '../measure.js';

const SIZES = [20_000, 200_000];
const ROWS = ['FRMN,L,4,1,7', 'TIMS,c,11,0,10:00:00:00', 'RATE,J,8,1,60000', 'GAMA', 'GAMp,f,4,1,2.4'];

/** Timed in this process, since the command's start-up would hide how the work grows. */
async function vc5(_clips, rounds = 3) {
  const row = table('VC-5 convert at ten times the tuples', 'Form', ...SIZES.map((size) => `${size} tuples`), 'Ratio');
  for (const size of SIZES)
    writeFileSync(
      inScratch(`${size}-rows.csv`),
      `tag,type,size,count,value\n${`${ROWS.join('\n')}\n`.repeat(size / ROWS.length)}`,
    );
  for (const form of ['csv', 'json', 'xml', 'bin']) {
    const times = [];
    for (const size of SIZES) {
      const [input] = await convertVc5([inScratch(`${size}-rows.csv`)], inScratch(`${size}.${form}`));
      const seconds = [];
      // The first round warms the compiler, and is not counted.
      for (let round = 0; round <= rounds; round++) {
        const start = performance.now();
        await convertVc5([input.path], inScratch(`again.${form}`));
        seconds.push((performance.now() - start) / 1000);
      }
      times.push(median(seconds.slice(1)));
    }
    row(`.${form} to .${form}`, ...times.map((time) => `${time.toFixed(3)} s`), (times[1] / times[0]).toFixed(1));
  }
}

export const CASES = { vc5 };
