import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { JobControls, Progress } from '@wave-mezzanine/core';
import { openRandomAccess } from '@wave-mezzanine/media';
import { protectionsFor, runEncoder } from './encode/run-encoder.js';
import type { Protection } from './encode/video-arguments.js';
import { audioContent } from './package/audio-content.js';
import { trackEncryptor, type VectorKey } from './package/encryption.js';
import { MPD_NAME, REPRESENTATION_ID } from './package/manifest.js';
import { publishedContent } from './package/published-content.js';
import type { TrackContent } from './package/track-content.js';
import { trackManifest } from './package/track-manifest.js';
import { videoContent } from './package/video-content.js';
import { handlerOf, writeTrack } from './package/write-track.js';
import type { PlannedTrack } from './plan/plan-types.js';
import type { TrackJob } from './plan/prepare-track.js';
import { bitrateOf, checkBitrate, readBack, Rejection } from './publish/read-back.js';
import type { VectorSeconds } from './vector-types.js';

/** Adds up the time that each step takes. */
export class Stopwatch {
  readonly seconds = { encoding: 0, packaging: 0, checking: 0 };

  async time<Result>(step: keyof VectorSeconds, work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.seconds[step] += (performance.now() - start) / 1000;
    }
  }
}

export interface TrackWork extends Pick<JobControls, 'signal' | 'onNotice'> {
  readonly track: PlannedTrack;
  readonly job: TrackJob;
  readonly key: VectorKey;
  /** Hidden folders: one that becomes the vector's, and one for whatever else. */
  readonly partial: string;
  readonly scratch: string;
  readonly stopwatch: Stopwatch;
  /** Gets how far it has come, from 0 to 1. */
  readonly onShare: (share: number) => void;
}

/** About how much of a vector's time its encode takes. */
const ENCODING_SHARE = 0.7;

interface Attempt {
  readonly bitrate: number;
  /** What is amiss, and does not keep a vector from being published. */
  readonly flaws: readonly string[];
}

/** Packages a track and reads it back. */
async function finish(content: TrackContent, work: TrackWork, shareDone: number): Promise<Attempt> {
  const { track, job, key, partial, scratch, stopwatch, signal, onShare } = work;
  const { bytes } = await stopwatch.time('packaging', async (): Promise<{ bytes: number }> => {
    const encryptor = track.scheme && trackEncryptor(content.sampleEntry, handlerOf(job), track.scheme, key);
    const written = await writeTrack(partial, job, content, { isChunked: track.isChunked, encryptor, signal });
    await writeFile(join(partial, MPD_NAME), trackManifest(track, job, written, encryptor));
    return written;
  });
  const flaws = checkBitrate(bytes, job);
  const onProgress = ({ frames }: Progress): void => onShare(shareDone + ((1 - shareDone) * frames) / job.frames);
  flaws.push(
    ...(await stopwatch.time('checking', (): Promise<string[]> =>
      readBack(partial, scratch, job, key, { signal, onProgress }),
    )),
  );
  return { bitrate: bitrateOf(bytes, job), flaws };
}

async function encodeWith(protection: Protection, work: TrackWork): Promise<Attempt> {
  const { job, scratch, stopwatch, signal } = work;
  const onShare = (share: number): void => work.onShare(ENCODING_SHARE * share);
  const path = await stopwatch.time('encoding', (): Promise<string> =>
    runEncoder(job, protection, scratch, signal, onShare),
  );
  const encoded = await openRandomAccess(path, 'encode');
  try {
    return await finish(
      await (job.kind === 'video' ? videoContent(encoded, job) : audioContent(encoded, job)),
      work,
      ENCODING_SHARE,
    );
  } finally {
    await encoded.close();
  }
}

/** Fills the hidden folder with a track that has been read back, and gives its bit rate. `original` is a clear vector's folder. */
export async function makeTrack(work: TrackWork, original: string | undefined): Promise<number> {
  if (original !== undefined) return (await finish(await publishedContent(original), work, 0)).bitrate;
  const { track, job, partial, onNotice } = work;
  const protections = await protectionsFor(job);
  for (;;) {
    const protection = protections.shift()!;
    let reasons: string;
    try {
      const { bitrate, flaws } = await encodeWith(protection, work);
      reasons = flaws.join('; ');
      // A second pass is all that helps against a flaw.
      if (reasons === '' || protection.passes === 2 || protections.length === 0) {
        if (reasons) onNotice?.({ code: 'VECTOR_FLAWED', message: `${track.home} reads back whole, but: ${reasons}.` });
        return bitrate;
      }
    } catch (error) {
      if (!(error instanceof Rejection) || protections.length === 0) throw error;
      reasons = error.reason;
    }
    onNotice?.({ code: 'ENCODING_AGAIN', message: `${track.home} is encoded again: ${reasons}.` });
    await rm(join(partial, REPRESENTATION_ID), { recursive: true });
  }
}
