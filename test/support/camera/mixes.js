import { verify } from '../../../dist/verify/index.js';
import { film } from './film.js';
import { content, dropping } from './player.js';
import { seeded } from './random.js';

export const RATES = ['25', '29.97', '50', '59.94'];
const SECONDS = 2.4;
const PLANTED_OFFSET_MS = 60;

/** A screen, a camera and a room, which follow from the seed. Each flaw is in about half of the mixes. */
export function mixOf(seed) {
  const { between, oneOf } = seeded(seed);
  const maybe = (low, high) => oneOf(0, between(low, high));
  const rate = RATES[seed % RATES.length];
  const conditions = {
    ...{ seed, fps: oneOf(120, 119.88, rate < 30 ? 60 : 120), phase: between(0, 0.016), clockPpm: maybe(-100, 100) },
    ...{ yaw: between(-30, 30), pitch: between(-30, 30), roll: between(-4, 4), fill: between(0.8, 0.92) },
    ...{ barrel: maybe(0, 0.15), shake: maybe(2, 8) },
    ...{ refreshRate: oneOf(undefined, 60), refreshPhase: between(0, 1), lcdLag: maybe(0.001, 0.005) },
    ...{ shutter: maybe(0.3, 1), readout: maybe(0.003, 0.007), flicker: maybe(0.1, 0.3) },
    ...{ gain: oneOf(1, between(0.45, 1), between(1, 2)), grain: maybe(1, 4) },
    ...{
      volume: between(0.02, 0.5),
      echoSeconds: maybe(0.2, 0.6),
      directDb: between(-3, 6),
      hiss: maybe(0.002, 0.015),
    },
  };
  const dropped = Math.round(between(0.1, 0.9) * SECONDS * rate);
  return { rate, conditions, dropped, offsetMs: oneOf(PLANTED_OFFSET_MS, -PLANTED_OFFSET_MS) };
}

const contents = new Map();

/** Films two plays under one mix, a clean one and one with a dropped frame and an offset, and verifies each. */
export async function tryMix(seed, path) {
  const { rate, conditions, dropped, offsetMs } = mixOf(seed);
  if (!contents.has(rate)) contents.set(rate, await content(rate, SECONDS));
  const frames = contents.get(rate);
  // A 60 Hz screen holds one frame in a thousand at 59.94 fps. A play this short cannot tell that from a stall.
  const options = { refreshRate: rate === '59.94' ? conditions.refreshRate : undefined };
  const clean = await verify(film(frames, path, conditions), options);
  const faulty = await verify(film(dropping(frames, dropped), path, { ...conditions, offsetMs }), options);
  const lost = [...faulty.frames.missing, ...faulty.frames.unreadable];
  const isTrue = (offset, truth) =>
    offset !== null && Math.max(offset.max - truth, truth - offset.min) <= offset.uncertainty;
  const outcome = {
    cleanPasses: clean.ok,
    dropFound: lost.length === 1 && lost[0] === dropped,
    offsetFound: faulty.faults.some(({ kind }) => kind === 'av-offset'),
    uncertaintyTrue: isTrue(clean.avOffsetMs, 0) && isTrue(faulty.avOffsetMs, offsetMs),
  };
  return { rate, clean, faulty, outcome };
}
