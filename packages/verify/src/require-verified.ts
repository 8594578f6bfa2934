import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { summariseFaults } from './summary.js';
import { verify } from './verify.js';

/**
 * Verifies a file, and throws if it has a fault. It suits a batch's `check`.
 *
 * @example
 * await runBatch(plan, { check: requireVerified });
 */
export async function requireVerified(path: string, controls: JobControls = {}): Promise<void> {
  const report = await verify(path, controls);
  if (report.ok) return;
  throw new MezzanineError(
    'VERIFICATION_FAILED',
    `"${path}" was written, but has faults: ${summariseFaults(report).join('; ')}`,
    {
      remedy: 'Run "mezzanine verify --report" on it to see them.',
    },
  );
}
