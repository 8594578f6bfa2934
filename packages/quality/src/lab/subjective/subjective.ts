import { withReportFile } from '@wave-mezzanine/report';
import type { Entry } from '../dataset/dataset-schema.js';
import { type DatasetVideo, describeEntry, readDataset } from '../dataset/read-dataset.js';
import { type LabOptions, startJob } from '../options.js';
import { DEFAULT_SUBJECTIVE_MODEL, modelVotes } from './models.js';
import { subjectivePage } from './subjective-page.js';
import { contentIds } from './votes.js';

/** What `subjectiveScores` can be told. */
export interface SubjectiveOptions extends LabOptions {
  /** Such as `MOS`, `DMOS`, `BT500`, `P913` or `MLE`. Default: `P910`. */
  readonly model?: string | undefined;
  /** Values to use in place of the dataset's variables. */
  readonly set?: Readonly<Record<string, unknown>> | undefined;
}

/** What the viewers thought of one video. */
export interface RatedVideo extends DatasetVideo {
  /** Its score. */
  readonly score: number;
  /** The score's standard error. Null where one vote is too few to tell. */
  readonly std: number | null;
  /** The 95% interval reaches this far either side of the score. */
  readonly ci95: number | null;
}

/** What a model found of one observer. Null stands for what it does not estimate. */
export interface Observer {
  /** Their name, or their place in the lists of votes, from 0. */
  readonly name: string;
  /** How much higher than the others they vote. */
  readonly bias: number | null;
  /** The standard deviation of their votes around the scores, once their bias is removed. */
  readonly inconsistency: number | null;
  /** Whether their votes were left out. */
  readonly rejected: boolean | null;
}

/** How hard the videos of one reference are to rate. */
export interface ContentAmbiguity {
  /** The reference's `content_id`. */
  readonly contentId: number | string;
  /** The standard deviation that it adds to each vote. */
  readonly ambiguity: number;
}

/** Scores made from raw votes. */
export interface SubjectiveResult {
  /** The dataset's name. */
  readonly dataset: string;
  /** The model's name. */
  readonly model: string;
  /** In the dataset's order. */
  readonly scores: readonly number[];
  /** In the dataset's order. */
  readonly videos: readonly RatedVideo[];
  /** By their place in the lists of votes, or by name. */
  readonly observers: readonly Observer[];
  /** Empty but for `MLE` and `DMOS_MLE`. */
  readonly contents: readonly ContentAmbiguity[];
  /** How many rounds an iterative model took. */
  readonly rounds: number | null;
  /** What was assumed, or is in doubt. */
  readonly notes: readonly string[];
}

/** Standard deviations either side of the mean that hold 95% of a normal distribution. */
const Z_95 = 1.95996;

const finite = (value: number | undefined): number | null => (Number.isFinite(value) ? value! : null);

/**
 * Turns a dataset's raw votes into one score for each video, and tells what the model found of each observer. No video
 * is opened.
 *
 * @example
 * const { scores } = await subjectiveScores('votes.csv', { model: 'BT500' });
 */
export async function subjectiveScores(dataset: string, options: SubjectiveOptions = {}): Promise<SubjectiveResult> {
  const { report, signal, overrides, notes, subjectiveModel } = startJob('subjectiveScores', {
    ...options,
    subjectiveModel: options.model,
  });
  const read = await readDataset(dataset, overrides, notes);
  overrides.requireAllUsed();
  const opinion = modelVotes(read, subjectiveModel ?? DEFAULT_SUBJECTIVE_MODEL, notes);
  const { scores, errors, ambiguity = [] } = opinion;
  const contents = contentIds(read);
  const result: SubjectiveResult = {
    ...{ dataset: read.name, model: opinion.model, scores },
    videos: read.entries.map((entry: Entry, index: number): RatedVideo => ({
      ...describeEntry(entry, index),
      ...{ score: scores[index]!, std: finite(errors[index]), ci95: finite(Z_95 * errors[index]!) },
    })),
    observers: opinion.observers.map((name: string, index: number): Observer => ({
      name,
      bias: finite(opinion.bias?.[index]),
      inconsistency: finite(opinion.inconsistency?.[index]),
      rejected: opinion.rejected?.[index] ?? null,
    })),
    contents: ambiguity.map((value: number, index: number): ContentAmbiguity => ({
      contentId: contents[index]!,
      ambiguity: value,
    })),
    rounds: opinion.rounds ?? null,
    notes,
  };
  return withReportFile(
    report,
    { inputs: [dataset], signal },
    (): SubjectiveResult => result,
    (): string => subjectivePage(result, read),
  );
}
