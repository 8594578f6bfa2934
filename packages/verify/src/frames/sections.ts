import type { Code } from '../picture/reading.js';
import type { TimedReading } from '../scan.js';
import { cadenceOf } from './cadence.js';
import { SectionLog } from './section-log.js';

/** How many pictures a section's picture rate is measured on. */
const PICTURES_MEASURED = 32;

const identityOf = ({ label, rateText }: Code): string => `${label};${rateText}`;

/** Splits a file's pictures at each change of label or rate, and logs each section. */
export class Sections {
  private readonly logs: SectionLog[] = [];
  private log: SectionLog | undefined;
  /** The start of a section whose cadence is not known yet. */
  private waiting: TimedReading[] = [];
  private leadIn: SectionLog['blank'];
  /** The latest pictures that held codes of two sections. */
  private mixed: TimedReading[] = [];
  private identity: string | undefined;

  constructor(
    private readonly declaredRate: number,
    private readonly recorded: boolean,
  ) {}

  /** Gives true where this picture starts a section that is not the first. */
  add(reading: TimedReading): boolean {
    const identities = (reading.refused ? [reading.refused] : reading.codes).map(identityOf);
    // A picture that holds both sides of a change stays with the old one.
    const changed = identities.length > 0 && !identities.includes(this.identity ?? '');
    const follows = changed && this.identity !== undefined;
    if (follows) this.endSection();
    if (changed) this.identity = identities[0];
    // A camera may have caught the new section's first frame only in such pictures.
    if (follows) for (const earlier of this.mixed) this.take(earlier);
    const isMixed = !reading.fillsPicture && new Set(identities).size > 1;
    this.mixed = isMixed ? [...this.mixed.slice(-1), reading] : [];
    this.take(reading);
    return follows;
  }

  finish(): SectionLog[] {
    this.endSection();
    return this.logs.filter(({ runs }: SectionLog): boolean => runs.length > 0);
  }

  private take(reading: TimedReading): void {
    const codes = reading.codes.filter((code: Code): boolean => identityOf(code) === this.identity);
    if (this.log) this.log.add({ ...reading, codes });
    else if (this.waiting.length === 0 && codes.length === 0 && !reading.bits) {
      (this.leadIn ??= { time: reading.time, pictures: 0 }).pictures++;
    } else if (this.waiting.push({ ...reading, codes }) === PICTURES_MEASURED) this.startLog();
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
