import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { summariseFaults } from './summary.js';
import { verify } from './verify.js';

/**
 * Verifies a file, and throws if it has a fault. It suits a batch's `check`. A mezzanine can be made without beeps or
 * flashes on purpose, so here an A/V offset that cannot be measured is a notice.
 *
 * @example
 * await runBatch(plan, { check: requireVerified });
 */
export async function requireVerified(path: string, controls: JobControls = {}): Promise<void> {
  const report = await verify(path, controls);
  const [fault, ...others] = report.faults;
  if (!fault) return;
  if (fault.kind === 'av-unchecked' && others.length === 0)
    return controls.onNotice?.({ code: 'AV_SYNC_UNCHECKED', message: `In "${path}", ${fault.message}.` });
  throw new MezzanineError(
    'VERIFICATION_FAILED',
    `"${path}" was written, but has faults: ${summariseFaults(report).join('; ')}`,
    {
      remedy: 'Run "mezzanine verify --report" on it to see them.',
    },
  );
}
