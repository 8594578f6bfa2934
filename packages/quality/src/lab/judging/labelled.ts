import { greatest, least } from '@wave-mezzanine/core';
import { type Asset, assetsOf } from '../dataset/assets.js';
import type { Dataset, Entry } from '../dataset/dataset-schema.js';
import { readDataset } from '../dataset/read-dataset.js';
import { fault } from '../files/faults.js';
import type { Job } from '../options.js';
import { DEFAULT_SUBJECTIVE_MODEL, modelVotes } from '../subjective/models.js';

/** A dataset whose videos can be measured, with the viewers' score of each. */
export interface Labelled extends Dataset {
  readonly assets: readonly Asset[];
  readonly labels: readonly number[];
  /** Null where the labels are the dataset's own. */
  readonly subjectiveModel: string | null;
}

function labelsOf(dataset: Dataset, { subjectiveModel, notes }: Job): Pick<Labelled, 'labels' | 'subjectiveModel'> {
  if (subjectiveModel === undefined) {
    const given = dataset.entries.map(
      ({ distorted: { dmos, mos, groundtruth } }: Entry): number => dmos ?? mos ?? groundtruth ?? NaN,
    );
    const unlabelled = dataset.entries[given.findIndex(Number.isNaN)];
    if (!unlabelled) return { labels: given, subjectiveModel: null };
    if (!unlabelled.distorted.os)
      throw fault(unlabelled.place, 'it has no score (dmos, mos or groundtruth) and no raw votes (os)');
    notes.push(
      `Not every video of ${dataset.name} has a score, so all are made from the raw votes, with ${DEFAULT_SUBJECTIVE_MODEL}.`,
    );
  }
  const { scores, model } = modelVotes(dataset, subjectiveModel ?? DEFAULT_SUBJECTIVE_MODEL, notes);
  return { labels: scores, subjectiveModel: model };
}

export async function readLabelled(path: string, job: Job): Promise<Labelled> {
  const dataset = await readDataset(path, job.overrides, job.notes);
  const labelled = { ...dataset, assets: assetsOf(dataset), ...labelsOf(dataset, job) };
  if (least(labelled.labels) === greatest(labelled.labels))
    throw fault(`"${path}"`, 'it needs at least two videos with different scores');
  return labelled;
}
