import type { MakingFlags, ReadingFlags } from './annotate.js';

export interface BatchFlags extends MakingFlags, ReadingFlags {
  readonly resolutions?: string;
  readonly resolutionsJsonFile?: readonly string[];
  readonly ladder?: readonly string[];
  readonly tonemap?: readonly string[];
  readonly test?: string | true;
  readonly force?: boolean;
  readonly queue?: string;
  readonly root?: string;
}
