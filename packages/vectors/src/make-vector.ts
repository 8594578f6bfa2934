import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { type JobControls, rounded, throwIfAborted } from '@wave-mezzanine/core';
import { writeFolder } from '@wave-mezzanine/media';
import { failureOf, fingerprintOf } from '@wave-mezzanine/wave';
import { makeTrack, Stopwatch } from './make-track.js';
import type { VectorKey } from './package/encryption.js';
import { MPD_NAME } from './package/manifest.js';
import { readPublished } from './package/published-content.js';
import { type SetMember, setManifest } from './package/set-manifest.js';
import { nameOf, type PlannedSet } from './plan/plan-types.js';
import type { VideoJob } from './plan/prepare-track.js';
import { digestOf, writeZip } from './publish/folder-files.js';
import { checkSet } from './publish/read-back.js';
import { readVectorState, writeVectorState } from './publish/vector-state.js';
import type { ReadyVector } from './ready-vector.js';
import type { VectorOutcome } from './vector-types.js';

export interface MakingOptions extends Pick<JobControls, 'signal' | 'onNotice'> {
  readonly output: string;
  readonly key: VectorKey;
  readonly force?: boolean | undefined;
}

export function outcomeFor({ entry, folder }: ReadyVector, output: string): Pick<VectorOutcome, 'id' | 'output'> {
  return { id: entry.id, output: join(output, folder, MPD_NAME) };
}

/** Everything that decides a vector's files. Where a machine has its mezzanines does not. */
async function fingerprintFor(
  { entry, jobs: [job], needs }: ReadyVector,
  { output, key }: MakingOptions,
): Promise<string> {
  const made = await Promise.all(
    needs.map((need: ReadyVector): Promise<unknown> => readVectorState(output, need.entry.home)),
  );
  const form = entry.kind === 'track' && [entry.scheme, entry.scheme && key.check, entry.isChunked];
  return fingerprintOf([entry.id, { ...job, input: basename(job.input) }, form, made]);
}

async function isCurrent(
  { entry, date, folder }: ReadyVector,
  fingerprint: string,
  { output, signal }: MakingOptions,
): Promise<boolean> {
  const state = await readVectorState(output, entry.home);
  if (state?.fingerprint !== fingerprint || state.date !== date) return false;
  const digest = await digestOf(join(output, folder), signal).catch((): undefined => undefined);
  throwIfAborted(signal);
  return digest === state.digest;
}

async function makeSet(
  set: PlannedSet,
  needs: readonly ReadyVector[],
  partial: string,
  { output, signal }: MakingOptions,
): Promise<undefined> {
  const members: SetMember[] = [];
  for (const { jobs, folder } of needs)
    members.push({ job: jobs[0] as VideoJob, folder, published: await readPublished(join(output, folder)) });
  await writeFile(join(partial, MPD_NAME), setManifest(set, members));
  await checkSet(partial, output, signal);
}

async function complete(
  vector: ReadyVector,
  options: MakingOptions,
  onShare: (share: number) => void,
): Promise<Omit<VectorOutcome, 'id' | 'output'>> {
  const { entry, date, folder, jobs, needs } = vector;
  const { output, signal } = options;
  const fingerprint = await fingerprintFor(vector, options);
  if (!options.force && (await isCurrent(vector, fingerprint, options))) return { status: 'skipped' };
  const stopwatch = new Stopwatch();
  const [bitrate, digest] = await writeFolder(
    join(output, folder),
    signal,
    async (partial: string, scratch: string): Promise<[number | undefined, string]> => {
      const measured = await (entry.kind === 'set'
        ? makeSet(entry, needs, partial, options)
        : makeTrack(
            { ...options, track: entry, job: jobs[0], partial, scratch, stopwatch, onShare },
            needs[0] && join(output, needs[0].folder),
          ));
      // A switching set's zip file has its members too, so that it plays where it is unpacked.
      const contents = new Map([[folder, partial]]);
      for (const need of entry.kind === 'set' ? needs : []) contents.set(need.folder, join(output, need.folder));
      return stopwatch.time('packaging', async (): Promise<[number | undefined, string]> => {
        await writeZip(join(partial, `${nameOf(entry)}.zip`), contents, signal);
        return [measured, await digestOf(partial, signal)];
      });
    },
  );
  await writeVectorState(output, entry.home, { formatVersion: 1, date, fingerprint, digest });
  return bitrate === undefined
    ? { status: 'made' }
    : { status: 'made', bitrate: rounded(bitrate, 1), seconds: stopwatch.seconds };
}

/** Makes one vector unless it is whole and current. A failure is its outcome, and is not thrown. */
export async function makeVector(
  vector: ReadyVector,
  options: MakingOptions,
  onShare: (share: number) => void,
): Promise<VectorOutcome> {
  const named = outcomeFor(vector, options.output);
  try {
    return { ...named, ...(await complete(vector, options, onShare)) };
  } catch (error) {
    return { ...named, status: 'failed', error: failureOf(error) };
  }
}
