type FormatErrorCode = 'SOURCE_DAMAGED' | 'SOURCE_UNSUPPORTED' | 'LIMIT_EXCEEDED' | 'INVALID_STREAM';

/**
 * Has the name and the members of core's `MezzanineError`, which a browser cannot import. Pass it to
 * `toMezzanineError` with the file's name as context, and users get the real class with the same code.
 */
export class FormatError extends Error {
  override readonly name: string = 'MezzanineError';
  readonly remedy: string | undefined = undefined;
  readonly log: readonly string[] = [];

  constructor(
    readonly code: FormatErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export const damaged = (message: string): FormatError => new FormatError('SOURCE_DAMAGED', message);
export const unsupported = (message: string): FormatError => new FormatError('SOURCE_UNSUPPORTED', message);
/** The caller asked for something that the format cannot hold. */
export const unwritable = (message: string): FormatError => new FormatError('INVALID_STREAM', message);

/** What is read into memory has a bound, whatever a file claims. */
export const FORMAT_LIMITS = {
  /** Of a `moov`, a `moof` or a sample. */
  maxBytesInMemory: 256 * 2 ** 20,
  maxListLength: 2 ** 22,
  maxBoxesInBox: 2 ** 16,
  maxSamplesInFragment: 2 ** 20,
  maxXmlLength: 16 * 2 ** 20,
  maxXmlDepth: 64,
  maxRepresentations: 2 ** 12,
  maxSegments: 2 ** 20,
} as const;

export function withinLimit(count: number, limit: number, what: string): number {
  if (count > limit) throw new FormatError('LIMIT_EXCEEDED', `There are ${count} ${what}, and the limit is ${limit}.`);
  return count;
}

/** Checks a value that decides how much more is read. */
export function atMost(value: number, most: number, name: string): number {
  if (value > most) throw damaged(`The ${name} is ${value}, and the format allows at most ${most}.`);
  return value;
}

export function required<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw damaged(`There is no ${what}.`);
  return value;
}
