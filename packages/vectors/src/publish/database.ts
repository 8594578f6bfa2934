import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf, MezzanineError, rateText, rounded, sizeText } from '@wave-mezzanine/core';
import { decodeText, partialPath, withFolderLock } from '@wave-mezzanine/media';
import { z } from 'zod';
import { MPD_NAME } from '../package/manifest.js';
import { segmentSeconds } from '../package/track-manifest.js';
import { nameOf } from '../plan/plan-types.js';
import type { AudioJob, VideoJob } from '../plan/prepare-track.js';
import type { ReadyVector } from '../ready-vector.js';

const databaseSchema = z.record(z.string(), z.record(z.string(), z.unknown()));
export const databasePath = (output: string): string => join(output, 'database.json');

function audioFacts(job: AudioJob): object {
  return {
    representations: {
      bitrate: String(1000 * job.bitrate),
      samplerate: String(job.timescale),
      input: basename(job.input),
    },
    channel: 'Stereo',
    segmentDuration: String(rounded(segmentSeconds(job).valueOf(), 3)),
    chunksPerFragment: String(Math.ceil(job.segmentFrames / job.chunkFrames)),
    trunVersion: `v${job.runVersion}`,
    editList: job.editList ? 'With' : 'Without',
  };
}

function videoFacts(source: string, jobs: readonly VideoJob[]): object {
  const [first] = jobs as [VideoJob];
  return {
    source,
    representations: jobs.map(({ size, frameRate, bitrate, input }: VideoJob): object => ({
      resolution: sizeText(size),
      framerate: Number(rateText(frameRate)),
      bitrate,
      input: basename(input),
    })),
    segmentDuration: segmentSeconds(first).toFraction(),
    fragmentType: first.fragmentType,
    hasSEI: first.pictureTiming,
    hasVUITiming: first.vuiTiming,
    visualSampleEntry: first.sampleEntry,
  };
}

function entryOf({ entry, folder, jobs }: ReadyVector, baseUrl: string | undefined): object {
  const [first] = jobs;
  const facts =
    first.kind === 'audio'
      ? audioFacts(first)
      : videoFacts(entry.kind === 'set' ? 'CTA WAVE' : first.source, jobs as readonly VideoJob[]);
  const address = baseUrl ? `${baseUrl.replace(/\/$/, '')}/${folder}` : folder;
  return { ...facts, mpdPath: `${address}/${MPD_NAME}`, zipPath: `${address}/${nameOf(entry)}.zip` };
}

/** Throws where the file is there and broken, because writing it anew would lose its entries. */
export function readDatabase(output: string): z.output<typeof databaseSchema> {
  const path = databasePath(output);
  try {
    return existsSync(path) ? databaseSchema.parse(JSON.parse(decodeText(readFileSync(path)))) : {};
  } catch (cause) {
    const reason = cause instanceof z.ZodError ? 'it does not map groups to folders' : messageOf(cause);
    throw new MezzanineError('INPUT_UNREADABLE', `Cannot add to "${path}": ${reason}.`, {
      remedy: 'Mend it, or move it away.',
      cause,
    });
  }
}

/** Adds a vector to `database.json`, and keeps whatever else is there. */
export function recordInDatabase(output: string, vector: ReadyVector, baseUrl: string | undefined): Promise<void> {
  return withFolderLock(output, (): void => {
    const [database, entry, key] = [readDatabase(output), entryOf(vector, baseUrl), `${vector.folder}/`];
    const group = (database[vector.entry.group] ??= {});
    if (isDeepStrictEqual(group[key], entry)) return;
    group[key] = entry;
    const partial = partialPath(output);
    try {
      writeFileSync(partial, `${JSON.stringify(database, undefined, 2)}\n`);
      renameSync(partial, databasePath(output));
    } finally {
      rmSync(partial, { force: true });
    }
  });
}
