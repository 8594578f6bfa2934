import type { Fault } from '../verify-report.js';

type Stated = string | number | undefined;

/** A broken track would otherwise give the same fault for each of its samples. */
const MAX_FAULTS = 50;

/** Collects the ways in which a representation's MPD, boxes and bitstream differ. */
export class Agreement {
  private readonly found = new Map<string, Fault>();

  get faults(): Fault[] {
    return [...this.found.values()];
  }

  get isFull(): boolean {
    return this.found.size >= MAX_FAULTS;
  }

  add(message: string, time?: number): void {
    if (!this.isFull && !this.found.has(message))
      this.found.set(message, { kind: 'packaging', message, ...(time === undefined ? {} : { time }) });
  }

  /** `sources` has what each place says. One that says nothing agrees with any. */
  compare(what: string, sources: Readonly<Record<string, Stated>>): void {
    const stated = Object.entries(sources).filter(([, value]: [string, Stated]): boolean => value !== undefined);
    if (new Set(stated.map(([, value]: [string, Stated]): string => String(value).toLowerCase())).size > 1)
      this.add(
        `${what} is ${stated.map(([place, value]: [string, Stated]): string => `${value} in ${place}`).join(', ')}`,
      );
  }
}
