import type * as MpdVerifier from './mpd/verifier.js';
import type { VerifyOptions } from './verify-options.js';
import type { VerifyReport } from './verify-report.js';

/** What `verifyMpd` can be told. */
export interface VerifyMpdOptions extends VerifyOptions {
  /** The folder under which an MPD's files must lie. Default: the MPD's own. */
  readonly root?: string | undefined;
  /** `KEY` or `KID:KEY`, each 32 hex digits, for an encrypted MPD. WAVE's public test key is known without it. */
  readonly key?: string | undefined;
}

export const isMpd = (path: string): boolean => /\.mpd$/i.test(path);

/** Whoever verifies a plain file loads none of this. */
export const loadMpdVerifier = (): Promise<typeof MpdVerifier> => import('./mpd/verifier.js');

/**
 * Verifies each representation of an MPD: its annotations, and that the MPD, the boxes and the bitstream agree. It
 * reads only local files.
 *
 * @example
 * const reports = await verifyMpd('out/cfhd_sets/15_30_60/t1/2025-01-31/stream.mpd');
 */
export async function verifyMpd(path: string, options: VerifyMpdOptions = {}): Promise<VerifyReport[]> {
  return (await loadMpdVerifier()).verifyRepresentations(path, options);
}
