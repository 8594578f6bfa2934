import type { Fraction } from 'fraction.js';
import { z } from 'zod';
import type { StreamFormat } from '../format/stream-format.js';
import { nominalRate } from './frame-rate.js';
import { timeOfFrame } from './frame-time.js';

/** One flash, and the beep that goes with it. */
export interface SyncEvent {
  /** The index of its first frame. */
  readonly firstFrame: number;
  /** Three, unless the stream ends first. */
  readonly frameCount: number;
  /** The middle of the flash as it is presented, in seconds. */
  readonly centre: number;
}

export const FLASH_FRAMES = 3;

/** The feedback taps of a maximal-length shift register, by its length. */
// prettier-ignore
const TAPS: Readonly<Record<number, readonly number[]>> = {
  2: [2, 1], 3: [3, 2], 4: [4, 3], 5: [5, 3], 6: [6, 5], 7: [7, 6], 8: [8, 6, 5, 4], 9: [9, 5], 10: [10, 7],
  11: [11, 9], 12: [12, 11, 10, 4], 13: [13, 12, 11, 8], 14: [14, 13, 12, 2], 15: [15, 14], 16: [16, 14, 13, 11],
  17: [17, 14], 18: [18, 11], 19: [19, 18, 17, 14],
};

/** Options of the flashes and of the beeps. Give both the same. */
export interface SyncOptions {
  /** From 2 to 19: the pattern repeats after 2^windowLength − 1 seconds. Default: 5. */
  readonly windowLength?: number | undefined;
}

export const syncSchema = z.strictObject({ windowLength: z.int().min(2).max(19).default(5) });

/** One bit a second. Any `windowLength` bits in a row occur once in 2^windowLength − 1 seconds. */
export function* syncBits(windowLength: number): Generator<number, never> {
  for (let register = 1; ;) {
    const bit =
      TAPS[windowLength]!.reduce((sum: number, tap: number): number => sum ^ (register >> (windowLength - tap)), 0) & 1;
    register = (register >> 1) | (bit << (windowLength - 1));
    yield bit;
  }
}

/** Where in each second the two events lie, in frames at the nominal rate. */
function eventOffsets(nominal: Fraction): [Fraction, Fraction] {
  let base = nominal;
  while (base.gt(30)) base = base.div(2);
  const stretch = nominal.div(base);
  return [stretch.mul(7, 2), stretch.mul(19, 2)];
}

/** Every flash of a stream, in order. The flash, the beeps and the metadata all follow this one schedule. */
export function syncSchedule(
  format: Pick<StreamFormat, 'frameRate' | 'frameCount'>,
  windowLength: number,
): SyncEvent[] {
  const nominal = nominalRate(format.frameRate);
  const offsets = eventOffsets(nominal);
  const bits = syncBits(windowLength);
  const events: SyncEvent[] = [];
  for (let second = 0; ; second++) {
    for (const offset of offsets.slice(0, 1 + bits.next().value)) {
      const firstFrame = nominal.mul(second).add(offset).sub(1).floor().valueOf();
      if (firstFrame >= format.frameCount) return events;
      const frameCount = Math.min(FLASH_FRAMES, format.frameCount - firstFrame);
      const centre = timeOfFrame(2 * firstFrame + frameCount, format.frameRate)
        .div(2)
        .valueOf();
      events.push({ firstFrame, frameCount, centre });
    }
  }
}

/** The event that the frame with this index belongs to. */
export function syncEventAt(events: readonly SyncEvent[], index: number): SyncEvent | undefined {
  let [low, high] = [0, events.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (events[middle]!.firstFrame <= index) low = middle + 1;
    else high = middle;
  }
  const event = events[low - 1];
  return event && index < event.firstFrame + event.frameCount ? event : undefined;
}
