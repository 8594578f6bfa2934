import type { OutputFlags } from './common.js';

export interface WorkerFlags extends OutputFlags {
  readonly queue: string;
  readonly root: string;
  readonly jobs?: number;
  readonly plugin?: readonly string[];
}
