import type { TimedReading } from '../scan.js';
import { cadenceOf } from './cadence.js';
import { SectionLog } from './section-log.js';

/** How many pictures a section's picture rate is measured on. */
const PICTURES_MEASURED = 32;

/** Splits a file's pictures at each change of label or rate, and logs each section. */
export class Sections {
  private readonly logs: SectionLog[] = [];
  private log: SectionLog | undefined;
  /** The start of a section whose cadence is not known yet. */
  private waiting: TimedReading[] = [];
  private leadIn: SectionLog['blank'];
  private identity: string | undefined;

  constructor(
    private readonly declaredRate: number,
    private readonly recorded: boolean,
  ) {}

  /** Gives true where this picture is the first after a splice. */
  add(reading: TimedReading): boolean {
    const identities = reading.codes.map(
      ({ label, rateText }: TimedReading['codes'][number]): string => `${label};${rateText}`,
    );
    // A picture that holds both sides of a splice stays with the old one.
    const changed = identities.length > 0 && !identities.includes(this.identity ?? '');
    const spliced = changed && this.identity !== undefined;
    if (spliced) this.endSection();
    if (changed) this.identity = identities[0];
    const codes = reading.codes.filter((_: unknown, index: number): boolean => identities[index] === this.identity);

    if (this.log) this.log.add({ ...reading, codes });
    else if (this.waiting.length === 0 && codes.length === 0 && !reading.bits) {
      (this.leadIn ??= { time: reading.time, pictures: 0 }).pictures++;
    } else if (this.waiting.push({ ...reading, codes }) === PICTURES_MEASURED) this.startLog();
    return spliced;
  }

  finish(): SectionLog[] {
    this.endSection();
    return this.logs.filter(({ runs }: SectionLog): boolean => runs.length > 0);
  }

  private startLog(): void {
    const readings = this.waiting.splice(0);
    const withCode = readings.find(({ codes }: TimedReading): boolean => codes.length > 0);
    const frameRate = withCode ? Number(withCode.codes[0]!.rateText) : readings[0]!.bits!.rateThousandths / 1000;
    const times = readings.map(({ time }: TimedReading): number => time);
    const recorded = this.recorded || withCode?.fillsPicture === false;
    this.log = new SectionLog(cadenceOf(frameRate, times, this.declaredRate, recorded));
    this.logs.push(this.log);
    [this.log.blank, this.leadIn] = [this.leadIn, undefined];
    for (const reading of readings) this.log.add(reading);
  }

  private endSection(): void {
    if (this.waiting.length > 0) this.startLog();
    this.log?.finish();
    this.log = undefined;
  }
}
