import { RATES, tryMix } from '../../test/support/camera/mixes.js';
import { inScratch, table } from '../measure.js';

/** The seeds, such as SWEEP_SEEDS=100-119. */
const [FIRST, LAST] = (process.env.SWEEP_SEEDS ?? '0-99').split('-').map(Number);

/** Counts right verdicts on simulated recordings. It needs no footage, and times nothing. */
async function sweep() {
  const results = [];
  for (let seed = FIRST; seed <= (LAST ?? FIRST); seed++) {
    const { rate, outcome, clean, faulty } = await tryMix(seed, inScratch('recording.nut'));
    results.push({ rate, outcome });
    if (Object.values(outcome).includes(false))
      console.log(`Seed ${seed}: ${JSON.stringify({ outcome, clean: clean.faults, faulty: faulty.faults })}`);
  }
  const row = table(
    `Simulated recordings, seeds ${FIRST} to ${LAST ?? FIRST}`,
    ...['Rate', 'Mixes', 'Clean play passes', 'Dropped frame found', '60 ms offset found', 'Uncertainty true'],
  );
  for (const rate of RATES) {
    const outcomes = results.filter((result) => result.rate === rate).map(({ outcome }) => outcome);
    const count = (name) => outcomes.filter((outcome) => outcome[name]).length;
    row(rate, outcomes.length, ...Object.keys(results[0].outcome).map(count));
  }
}

export const CASES = { sweep };
