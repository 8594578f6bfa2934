import type { OutputFlags } from './common.js';
import type { KeyFlags } from './key.js';

export interface VectorsFlags extends OutputFlags, KeyFlags {
  readonly family?: readonly string[];
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  readonly prefix?: string;
  readonly switchingSet?: readonly string[];
  readonly test?: boolean;
  readonly scheme?: 'cenc' | 'cbcs';
  readonly date?: string;
  readonly baseUrl?: string;
  readonly jobs?: number;
  readonly force?: boolean;
  readonly queue?: string;
  readonly root?: string;
}
