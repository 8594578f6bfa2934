import { isMezzanineError, type JobControls, messageOf, toMezzanineError } from '@wave-mezzanine/core';
import { md5OfFile } from '@wave-mezzanine/media';
import { compareEach } from '../../score/compare-each.js';
import { inParallel } from '../../score/in-parallel.js';
import { videoOpener } from '../../score/pictures/open-video.js';
import type { Comparison } from '../../score/pictures/picture-source.js';
import type { Asset, AssetSide } from '../dataset/assets.js';
import { openAsset } from '../dataset/open-asset.js';
import type { Job } from '../options.js';
import { defaultCacheFolder, entryName, type Measurements, readEntry, writeEntry } from './cache.js';
import { hostFor, requireFiles, requireSize } from './checks.js';
import { cacheName, type Feature } from './feature.js';
import { measurePair } from './measure-pair.js';

/** How much decoding the cache saved. */
export interface CacheUse {
  /** How many pairs were decoded and measured. */
  readonly measured: number;
  /** How many pairs were wholly in the cache. */
  readonly cached: number;
}

export interface MeasuredAsset extends Pick<Measurements, 'frames'> {
  /** For each feature that was asked for, its value in each frame. */
  readonly columns: readonly (readonly number[])[];
}

interface Task {
  readonly asset: Asset;
  /** Absent where there is no cache. */
  readonly entry: string | undefined;
  known: Measurements | undefined;
}

export const filesOf = (assets: readonly Asset[]): string[] => [
  ...new Set(assets.flatMap(({ sides }: Asset): string[] => sides.map(({ path }: AssetSide): string => path))),
];

async function lookUp(assets: readonly Asset[], folder: string | false, { jobs, signal }: Job): Promise<Task[]> {
  if (folder === false) return assets.map((asset: Asset): Task => ({ asset, entry: undefined, known: undefined }));
  const hash = async (path: string, controls: JobControls): Promise<[string, string]> => [
    path,
    await md5OfFile(path, controls.signal),
  ];
  const hashes = new Map(await inParallel(filesOf(assets), jobs, { signal }, hash));
  return inParallel(assets, jobs, { signal }, async (asset: Asset): Promise<Task> => {
    const sides = asset.sides.map((side: AssetSide): AssetSide => ({ ...side, path: hashes.get(side.path)! }));
    const entry = entryName([sides, asset.size, asset.pixelFormat]);
    return { asset, entry, known: await readEntry(folder, entry) };
  });
}

/** Says each thing once, however many pairs it is true of. */
function pairNotes(tasks: readonly Task[]): string[] {
  const paths = new Map<string, string[]>();
  for (const { asset, known } of tasks) {
    for (const note of known!.notes) (paths.get(note) ?? paths.set(note, []).get(note)!).push(asset.sides[1].path);
  }
  return Array.from(
    paths,
    ([note, [first, ...rest]]: [string, string[]]): string =>
      `${first}${rest.length > 0 ? ` and ${rest.length} more` : ''}: ${note}`,
  );
}

/** Gives the features of every asset, from the cache where it has them. Every file is checked before any is scored. */
export async function measureAssets(
  assets: readonly Asset[],
  features: readonly Feature[],
  job: Job,
): Promise<CacheUse & { assets: MeasuredAsset[] }> {
  const { cache: folder = defaultCacheFolder(), jobs, signal, notes } = job;
  await requireFiles(assets);
  const tasks = await lookUp(assets, folder, job);
  const missing = ({ known }: Task): Feature[] =>
    features.filter((feature: Feature): boolean => !known?.columns[cacheName(feature)]);
  const open = videoOpener();
  const undone = tasks.filter((task: Task): boolean => missing(task).length > 0);
  const host = await hostFor([...new Set(undone.flatMap(missing))], signal);
  const opened = await inParallel(
    undone,
    jobs,
    { signal },
    async (task: Task, controls: JobControls): Promise<Comparison> => {
      const comparison = await openAsset(task.asset, open, controls.signal);
      requireSize(comparison, missing(task), task.asset.place);
      return comparison;
    },
  );
  let unsaved: unknown;
  await compareEach(
    opened,
    jobs,
    job,
    async (comparison: Comparison, index: number, controls: JobControls): Promise<void> => {
      const task = undone[index]!;
      const fresh = await measurePair(comparison, missing(task), host, controls).catch((error: unknown): never => {
        throw isMezzanineError(error) && error.code !== 'ABORTED'
          ? toMezzanineError(error, error.code, task.asset.place)
          : error;
      });
      const { known, entry } = task;
      task.known = {
        ...fresh,
        columns: { ...known?.columns, ...fresh.columns },
        notes: [...new Set([...(known?.notes ?? []), ...fresh.notes])],
      };
      if (folder !== false)
        await writeEntry(folder, entry!, task.known).catch((error: unknown): unknown => (unsaved = error));
    },
  );
  notes.push(
    ...pairNotes(tasks),
    ...(unsaved ? [`Features were not kept for the next run. ${messageOf(unsaved)}`] : []),
  );
  const measured = tasks.map(({ known }: Task): MeasuredAsset => ({
    frames: known!.frames,
    columns: features.map((feature: Feature): readonly number[] => known!.columns[cacheName(feature)]!),
  }));
  return { assets: measured, measured: undone.length, cached: tasks.length - undone.length };
}

/** Each feature's value in one frame. */
export const rowAt = ({ columns }: MeasuredAsset, index: number): number[] =>
  columns.map((column: readonly number[]): number => column[index]!);

export const byName = (features: readonly Feature[], row: readonly number[]): Record<string, number> =>
  Object.fromEntries(features.map(({ name }: Feature, index: number): [string, number] => [name, row[index]!]));
