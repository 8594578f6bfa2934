import { MezzanineError, type Notice } from '@wave-mezzanine/core';

/** One thing that is wrong with a test case. */
export interface Vc5Fault {
  /** An error fails the file, and a warning does not. */
  readonly severity: 'error' | 'warning';
  /** The file's path. */
  readonly file: string;
  /** The line, from 1, in a text form. */
  readonly line?: number;
  /** The byte, from 0, in the binary form. */
  readonly offset?: number;
  /** The tuple under its parents, such as `CFHD/LAYR/LAYN`. A fault of the whole file has none. */
  readonly tuple?: string;
  /** What is wrong. */
  readonly message: string;
}

/**
 * `verify` fails a file for any but a warning. For the other jobs:
 * - `broken` cannot be encoded;
 * - `misplaced` breaks the rules of a class, so it can be read, but is written only on demand;
 * - `tolerated` gives a notice, as a warning does;
 * - `omitted` is filled in without a word.
 */
export type Grade = 'broken' | 'misplaced' | 'tolerated' | 'omitted' | 'warning';

/** Adds a fault of one tuple. */
export type Report = (grade: Grade, message: string) => void;

const KEPT_OF_EACH_GRADE = 1000;
const NOTICES_SHOWN = 5;

/** Such as `a.xml:5: CFHD/NCOL: 70000 does not fit type S`. */
export function faultText({ file, line, offset, tuple, message }: Vc5Fault): string {
  const place = line !== undefined ? `${file}:${line}` : offset !== undefined ? `${file}, byte ${offset}` : file;
  return [place, ...(tuple ? [tuple] : []), message].join(': ');
}

/** Gathers the faults of one file. */
export class Faults {
  readonly #kept: { grade: Grade; at: number; fault: Vc5Fault }[] = [];
  readonly #counts = new Map<Grade, number>();

  constructor(
    readonly file: string,
    private readonly unit: 'line' | 'offset',
  ) {}

  add(grade: Grade, at: number | undefined, tuple: string, message: string): void {
    this.#counts.set(grade, this.count(grade) + 1);
    if (this.count(grade) > KEPT_OF_EACH_GRADE) return;
    const severity = grade === 'warning' ? 'warning' : 'error';
    const place = { ...(at !== undefined && { [this.unit]: at }), ...(tuple !== '' && { tuple }) };
    this.#kept.push({ grade, at: at ?? 0, fault: { severity, file: this.file, ...place, message } });
  }

  count(...grades: readonly Grade[]): number {
    return grades.reduce((sum: number, grade: Grade): number => sum + (this.#counts.get(grade) ?? 0), 0);
  }

  /** In the order of the file. With no grades, all of them. */
  list(...grades: readonly Grade[]): Vc5Fault[] {
    return this.#kept
      .filter(({ grade }: { grade: Grade }): boolean => grades.length === 0 || grades.includes(grade))
      .sort((a: { at: number }, b: { at: number }): number => a.at - b.at)
      .map(({ fault }: { fault: Vc5Fault }): Vc5Fault => fault);
  }

  /** How many were counted but not kept. */
  get unlisted(): number {
    return this.count(...this.#counts.keys()) - this.#kept.length;
  }

  refuse(grade: Grade, remedy: string): void {
    const [first] = this.list(grade);
    if (!first) return;
    const more = this.count(grade) > 1 ? ` (and ${this.count(grade) - 1} more)` : '';
    throw new MezzanineError('INPUT_UNREADABLE', `${faultText(first)}${more}.`, { remedy });
  }

  notify(onNotice: ((notice: Notice) => void) | undefined): void {
    const grades: Grade[] = ['misplaced', 'tolerated', 'warning'];
    const messages = this.list(...grades)
      .slice(0, NOTICES_SHOWN)
      .map(faultText);
    const more = this.count(...grades) - messages.length;
    if (more > 0) messages.push(`${this.file}: and ${more} more, which \`mezzanine vc5 verify\` lists`);
    for (const message of messages) onNotice?.({ code: 'VC5_IRREGULAR', message: `${message}.` });
  }
}
