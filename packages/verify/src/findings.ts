import type { Unchecked } from './playback-report.js';
import type { Fault } from './verify-report.js';

/** Where each check leaves what it has to say. */
export interface Findings {
  readonly faults: Fault[];
  /** What a check found, and knows that the limits allow. */
  readonly tolerated: Fault[];
  readonly unchecked: Unchecked[];
  readonly notes: Set<string>;
}
