import type { Beep } from './beeps.js';
import type { Flash } from './flashes.js';

/** A flash, its beep if it has one, and the offset that held at the time, in seconds. */
export interface Pair {
  readonly flash: Flash;
  readonly beep: Beep | undefined;
  readonly offset: number;
}

interface Guess {
  readonly pair: Pair | undefined;
  readonly offset: number;
  readonly lastBeepTime: number;
  readonly cost: number;
  readonly before: Guess | undefined;
}

/** The largest offset that is looked for, in seconds. */
const REACH = 3;
const GUESSES_KEPT = 12;
/** Costs are in flashes left without a beep. A change of offset costs 1 for this many seconds, up to a cap. */
const CHANGE_SECONDS = 0.2;
const MAX_CHANGE_COST = 2.5;
/** For each second of offset: of two readings that fit, the smaller wins. */
const SIZE_COST = 0.05;

function changeCost({ offset, lastBeepTime }: Guess, next: number): number {
  const cost = Math.min(MAX_CHANGE_COST, Math.abs(next - offset) / CHANGE_SECONDS);
  // Any offset is as likely as another to start with.
  return lastBeepTime === -Infinity ? cost / 10 : cost;
}

/**
 * Gives each flash its beep. The nearest beep is the wrong one once the offset passes 100 ms, so this takes the
 * pairing that leaves the fewest flashes alone and changes the offset least. The flashes' pattern makes that unique.
 */
export function pairUp(flashes: readonly Flash[], beeps: readonly Beep[]): Pair[] {
  const cheapestFirst = (a: Guess, b: Guess): number => a.cost - b.cost;
  let guesses: Guess[] = [{ pair: undefined, offset: 0, lastBeepTime: -Infinity, cost: 0, before: undefined }];
  let firstInReach = 0;
  for (const flash of flashes) {
    const next = guesses.map((before: Guess): Guess => ({
      ...before,
      pair: { flash, beep: undefined, offset: before.offset },
      cost: before.cost + (flash.whole ? 1 : 0.25),
      before,
    }));
    while ((beeps[firstInReach]?.time ?? Infinity) < flash.time - REACH) firstInReach++;
    for (let index = firstInReach; (beeps[index]?.time ?? Infinity) <= flash.time + REACH; index++) {
      const beep = beeps[index]!;
      const offset = beep.time - flash.time;
      const ways = guesses
        .filter(({ lastBeepTime }: Guess): boolean => lastBeepTime < beep.time)
        .map((before: Guess): Guess => ({
          pair: { flash, beep, offset },
          offset,
          lastBeepTime: beep.time,
          cost: before.cost + changeCost(before, offset) + SIZE_COST * Math.abs(offset),
          before,
        }));
      next.push(...ways.sort(cheapestFirst).slice(0, 1));
    }
    guesses = next.sort(cheapestFirst).slice(0, GUESSES_KEPT);
  }
  const pairs: Pair[] = [];
  for (let guess = guesses[0]; guess?.pair; guess = guess.before) pairs.push(guess.pair);
  return pairs.reverse();
}
