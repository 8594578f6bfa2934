import { MezzanineError } from '@wave-mezzanine/core';

export const LAB_LIMITS = {
  fileBytes: 16 * 2 ** 20,
  nesting: 32,
  /** Values and characters once every name is replaced by its value, as a few lines can double one without end. */
  expandedSize: 64 * 2 ** 20,
  videos: 20_000,
  models: 1001,
  gridPoints: 1000,
} as const;

export const overLimit = (what: string, limit: number, unit: string): MezzanineError =>
  new MezzanineError('LIMIT_EXCEEDED', `${what} is over the limit of ${limit} ${unit}.`);
