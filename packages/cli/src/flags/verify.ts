import type { OutputFlags } from './common.js';

export interface VerifyFlags extends OutputFlags {
  readonly maxAvOffset: number;
  readonly noise?: string;
  readonly recording?: boolean;
  readonly report?: string;
}
