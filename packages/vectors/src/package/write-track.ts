import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import {
  describeSampleEntry,
  extendTimeline,
  SAMPLE_FLAGS,
  type SampleData,
  type SegmentRun,
  styp,
  type TrackHeader,
  writeBoxes,
  writeFragment,
  writeInit,
} from '@wave-mezzanine/isobmff';
import type { TrackJob } from '../plan/prepare-track.js';
import { AAC_PRIMING } from './audio-content.js';
import type { TrackEncryptor } from './encryption.js';
import { INIT_NAME, REPRESENTATION_ID } from './manifest.js';
import { inGroupsOf, type TrackContent } from './track-content.js';

export interface WrittenTrack {
  readonly codecs: string;
  readonly timeline: readonly SegmentRun[];
  /** Of the samples alone. */
  readonly bytes: number;
  /** From the first frame shown to the end of the last, in the track's timescale. */
  readonly length: number;
}

export interface TrackForm {
  readonly isChunked: boolean;
  readonly encryptor: TrackEncryptor | undefined;
  readonly signal: AbortSignal | undefined;
}

const TRACK_ID = 1;
const FRAGMENTS_IN_CHUNK_FILE = 5;
const CHUNK_FILE_START = writeBoxes([styp.make({ major: 'msdh', compatible: ['msdh', 'msix', 'dums'] })]);

export const handlerOf = ({ kind }: TrackJob): string => (kind === 'video' ? 'vide' : 'soun');

function headerOf(job: TrackJob): Omit<TrackHeader, 'sampleEntry'> {
  const sampleFlags = job.kind === 'video' ? SAMPLE_FLAGS.dependent : SAMPLE_FLAGS.sync;
  const common = {
    id: TRACK_ID,
    handler: handlerOf(job),
    timescale: job.timescale,
    defaults: { duration: job.frameDuration, sampleFlags },
  };
  if (job.kind === 'audio') return { ...common, edits: job.editList ? [{ duration: 0, mediaTime: AAC_PRIMING }] : [] };
  const { size, pixelShape } = job;
  return { ...common, width: (size.width * pixelShape.width) / pixelShape.height, height: size.height };
}

/** Writes the header and the segments of a vector's one representation. */
export async function writeTrack(
  folder: string,
  job: TrackJob,
  content: TrackContent,
  form: TrackForm,
): Promise<WrittenTrack> {
  const { isChunked, encryptor, signal } = form;
  const header = headerOf(job);
  const layout = {
    trackId: TRACK_ID,
    // Under cmf2 each fragment states its own defaults.
    inherited: job.structure === 'cmfc' ? header.defaults : undefined,
    runVersion: job.kind === 'audio' ? job.runVersion : 1,
  };
  const place = join(folder, REPRESENTATION_ID);
  await mkdir(place, { recursive: true });
  const timeline: SegmentRun[] = [];
  let [time, sequenceNumber, frames, bytes] = [0, 0, 0, 0];
  const fragmentOf = (samples: readonly SampleData[]): Uint8Array => {
    const fragment = writeFragment(++sequenceNumber, [{ ...layout, decodeTime: time, samples }]);
    for (const { duration, data } of samples)
      [time, frames, bytes] = [time + duration, frames + 1, bytes + data.length];
    return fragment;
  };
  for await (const clear of content.segments) {
    throwIfAborted(signal);
    const start = time;
    const fragments = inGroupsOf(encryptor ? clear.map(encryptor.encrypt) : clear, job.chunkFrames).map(fragmentOf);
    const parts = isChunked ? inGroupsOf(fragments, FRAGMENTS_IN_CHUNK_FILE) : undefined;
    if (!parts) await writeFile(join(place, `${start}.m4s`), fragments);
    for (const [index, part] of parts?.entries() ?? [])
      await writeFile(join(place, `${start}_${index + 1}.m4s`), [CHUNK_FILE_START, ...part]);
    extendTimeline(timeline, time - start, parts?.length);
  }
  if (frames !== job.frames)
    throw new MezzanineError('SOURCE_DAMAGED', `"${job.input}" should give ${job.frames} frames, and gave ${frames}.`);
  const length = time - (header.edits?.[0]?.mediaTime ?? 0);
  const init = writeInit({
    brands: { major: job.structure, compatible: ['iso6', job.structure, job.brand] },
    tracks: [{ ...header, sampleEntry: (encryptor ?? content).sampleEntry }],
    duration: length,
    boxes: encryptor && [encryptor.systemBox],
  });
  await writeFile(join(place, INIT_NAME), init);
  return { codecs: describeSampleEntry(content.sampleEntry, header.handler).codecs, timeline, bytes, length };
}
