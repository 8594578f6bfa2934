import { join } from 'node:path';
import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { type Fault, loadMpdVerifier, summariseFaults } from '@wave-mezzanine/verify';
import type { VectorKey } from '../package/encryption.js';
import { MPD_NAME } from '../package/manifest.js';
import type { TrackJob } from '../plan/prepare-track.js';

/** A vector should pass its row's bit rate by no more than this share. */
const RATE_SLACK = 0.05;
/** It must not pass that by more than this many seconds' worth, which a short vector's key frames can take. */
const RATE_SLACK_SECONDS = 0.5;

/** Why a vector that has been packaged will not do. */
export class Rejection extends MezzanineError {
  constructor(
    readonly reason: string,
    remedy?: string,
  ) {
    super('VERIFICATION_FAILED', `It was not published: ${reason}.`, { remedy });
  }
}

/** In kilobits a second. */
export const bitrateOf = (bytes: number, { length, timescale }: TrackJob): number =>
  (8 * bytes * timescale) / length / 1000;

/** Throws where the rate is far over the row's, and gives a flaw where it is a little over. */
export function checkBitrate(bytes: number, job: TrackJob): string[] {
  const found = bitrateOf(bytes, job);
  const [excess, flaw] = [
    found / job.bitrate - 1 - RATE_SLACK,
    `it takes ${Math.round(found)} kbit/s, and its row says ${job.bitrate}`,
  ];
  if ((excess * job.length) / job.timescale > RATE_SLACK_SECONDS)
    throw new Rejection(flaw, "Raise the row's bit rate.");
  return excess > 0 ? [flaw] : [];
}

/**
 * Reads a track through its MPD as a player would: every QR code with ZBar, or every piece of the noise. It throws for
 * a fault, and gives as a flaw a bit pattern that did not survive, since WAVE's tests do not read that.
 */
export async function readBack(
  folder: string,
  scratch: string,
  job: TrackJob,
  key: VectorKey,
  controls: JobControls,
): Promise<string[]> {
  const { verifyRepresentations } = await loadMpdVerifier();
  const options = {
    ...controls,
    key: key.reveal(),
    reader: 'zbar',
    noise: job.kind === 'audio' ? job.input : undefined,
  } as const;
  const report = (await verifyRepresentations(join(folder, MPD_NAME), options, scratch))[0]!;
  const faults = report.faults.filter(({ kind }: Fault): boolean => kind !== 'bit-pattern');
  const remedy =
    job.kind === 'video'
      ? `Check "${job.input}" with "mezzanine verify --reader zbar", or raise the row's bit rate.`
      : undefined;
  if (faults.length > 0) throw new Rejection(summariseFaults(report, faults).join('; '), remedy);
  // Frames can be counted by their bit patterns alone, and then have no label.
  const codes = report.sections[0]?.label === null ? 0 : report.frames.seen;
  if (job.kind === 'video' && codes !== job.frames)
    throw new Rejection(`ZBar read the QR codes of ${codes} of its ${job.frames} frames`, remedy);
  return summariseFaults(report);
}

/** A switching set's members have each been read back, so only its MPD is new. */
export async function checkSet(folder: string, output: string, signal: AbortSignal | undefined): Promise<void> {
  const { packagingFaults } = await loadMpdVerifier();
  const faults = await packagingFaults(join(folder, MPD_NAME), { root: output, signal });
  if (faults.length > 0) throw new Rejection(faults.map(({ message }: Fault): string => message).join('; '));
}
