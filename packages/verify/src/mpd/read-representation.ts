import { basename } from 'node:path';
import { isMezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import {
  type ByteSource,
  type ContentKey,
  damaged,
  describeSampleEntry,
  readFragments,
  readMovie,
  type Representation,
  unprotectEntry,
  unsupported,
  writeFragment,
  writeInit,
} from '@wave-mezzanine/isobmff';
import { openRandomAccess } from '@wave-mezzanine/media';
import type { Fault } from '../verify-report.js';
import { Agreement } from './agreement.js';
import { BitstreamCheck } from './bitstream-check.js';
import { clearSamples, type Decryption, decryptionFor } from './clear-samples.js';
import { checkHeader, type Header } from './header-check.js';
import type { LocalMpd } from './local-mpd.js';
import { TimingCheck } from './timing-check.js';

export interface Reading {
  readonly key: ContentKey | undefined;
  readonly signal: AbortSignal | undefined;
  /** Gets the track as one clear file, piece by piece. Without it nothing is decrypted. */
  readonly write?: ((bytes: Uint8Array) => Promise<unknown>) | undefined;
}

export interface Packaging {
  readonly header: Header;
  readonly faults: readonly Fault[];
  /** In seconds. */
  readonly duration: number;
}

const PIECE = 2 ** 22;

async function withSource<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
  const source = await openRandomAccess(path, 'segment');
  return use(source).finally((): Promise<void> => source.close());
}

async function copy(source: ByteSource, write: Reading['write']): Promise<void> {
  for (let at = 0; write && at < source.size; at += PIECE)
    await write(await source.read(at, Math.min(PIECE, source.size - at)));
}

async function readHeader(source: ByteSource, representation: Representation): Promise<Header> {
  const movie = await readMovie(source);
  const [track, ...others] = movie.tracks;
  if (!track || others.length > 0) throw unsupported(`Its header has ${movie.tracks.length} tracks, and CMAF has one.`);
  return { ...describeSampleEntry(track.sampleEntries[0]!, track.handler), representation, movie, track };
}

function clearInit({ track, format }: Header): Uint8Array {
  const sampleEntry = unprotectEntry(track.sampleEntries[0]!, track.handler, format);
  const { id, handler, timescale, width, height, edits } = track;
  return writeInit({
    brands: { major: 'iso6', compatible: [] },
    tracks: [{ id, handler, timescale, width, height, edits, sampleEntry }],
  });
}

/** Goes through a representation's header and segments once, and compares them with the MPD and with each other. */
export async function readRepresentation(
  mpd: LocalMpd,
  representation: Representation,
  { key, signal, write }: Reading,
): Promise<Packaging> {
  const { template, baseUrl } = representation;
  const initPath = await mpd.locate(template?.initialization ?? baseUrl);
  if (initPath === undefined)
    throw damaged(`Its header, ${basename(template?.initialization ?? baseUrl)}, is missing.`);
  const header = await withSource(initPath, (source: ByteSource): Promise<Header> =>
    readHeader(source, representation),
  );
  const { movie, track, video, protection } = header;
  const decryption: Decryption | undefined = protection && write && decryptionFor(protection, key);
  const agreement = new Agreement();
  checkHeader(header, agreement);
  const [timing, bitstream] = [
    new TimingCheck(header, mpd.root, agreement),
    video && new BitstreamCheck(header, video, agreement),
  ];
  const times = new Map<number, number>();

  async function readFile(source: ByteSource): Promise<void> {
    for await (const { sequenceNumber, tracks } of readFragments(source, movie, times)) {
      throwIfAborted(signal);
      for (const fragment of tracks) {
        const [startsSegment, time] = [timing.isAtSegmentStart, timing.duration];
        timing.fragment(sequenceNumber, fragment);
        const samples = await clearSamples(source, fragment, decryption);
        for (const [index, sample] of samples.entries())
          bitstream?.sample(sample, sample.data, startsSegment && index === 0, time);
        if (decryption && samples[0])
          await write!(
            writeFragment(sequenceNumber, [{ trackId: track.id, decodeTime: samples[0].decodeTime, samples }]),
          );
      }
    }
    // A clear track goes to FFmpeg as it is, so that a second reader sees its boxes.
    if (!decryption) await copy(source, write);
  }

  /** Gives whether the file is there and whole. */
  async function readPart(url: string): Promise<boolean> {
    const path = await mpd.locate(url);
    try {
      if (path === undefined) throw damaged('It is missing.');
      await withSource(path, readFile);
      return true;
    } catch (error) {
      if (!isMezzanineError(error) || error.code !== 'SOURCE_DAMAGED') throw error;
      agreement.add(
        `the segment ${basename(url)} cannot be read: ${error.message.replace(/^./, error.message[0]!.toLowerCase()).replace(/\.$/, '')}`,
        timing.duration,
      );
      return false;
    }
  }

  if (decryption) await write!(clearInit(header));
  else if (template) await withSource(initPath, (source: ByteSource): Promise<void> => copy(source, write));
  if (!template) await readPart(baseUrl);
  for (const segment of template?.segments() ?? []) {
    for (const url of segment.urls) if (!(await readPart(url))) break;
    timing.endSegment(basename(segment.urls[0]!), segment);
    if (agreement.isFull) break;
  }
  timing.finish();
  bitstream?.finish();
  return { header, faults: agreement.faults, duration: timing.duration };
}
