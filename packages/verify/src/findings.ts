import type { Fault } from './verify-report.js';

/** Where each check leaves what it has to say. */
export interface Findings {
  readonly faults: Fault[];
  readonly notes: Set<string>;
}
