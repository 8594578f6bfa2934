import { ascending, greatest, median } from '@wave-mezzanine/core';
import { type Crossing, PulseWatcher } from '../sync/pulses.js';
import { MAX_FLASH_SECONDS } from './clip.js';

/** A recording of the clip is brought down to this many rows, each of one level. */
export const ROWS = 12;
/** Of 255. */
const MIN_SWING = 24;
/** The screen is white for about one picture in fifteen, so this share of the pictures is darker than a flash. */
const BELOW_WHITE = 0.98;

/**
 * The starts of the flashes. `levels` has the rows of each picture in turn. They are timed at the top of the screen,
 * where a mezzanine's flash is, since a rolling shutter reads each row at a time of its own.
 */
export function flashStarts(levels: readonly number[], times: readonly number[]): Crossing[] {
  const rows = Array.from({ length: ROWS }, (_: unknown, row: number): number[] =>
    times.map((_: number, picture: number): number => levels[picture * ROWS + row]!),
  );
  const swings = rows.map(
    (row: number[]): number => row.toSorted(ascending)[Math.floor(BELOW_WHITE * row.length)]! - median(row),
  );
  const top = swings.findIndex((swing: number): boolean => swing >= Math.max(MIN_SWING, greatest(swings) / 2));
  if (top < 0) return [];
  const [black, watcher] = [median(rows[top]!), new PulseWatcher()];
  return rows[top]!.flatMap((level: number, picture: number): Crossing[] => {
    const pulse = watcher.see((level - black) / swings[top]!, times[picture]!);
    return pulse && pulse.rise.gap > 0 && pulse.fall.likely - pulse.rise.likely < 2 * MAX_FLASH_SECONDS
      ? [pulse.rise]
      : [];
  });
}
