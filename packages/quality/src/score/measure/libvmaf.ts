import { availableParallelism } from 'node:os';
import type { Measurer, Row } from './measuring.js';

/** The program that has libvmaf in it. */
export type Host = Pick<Measurer, 'program' | 'tool'>;

/** What libvmaf's `model` option gets, and the text of the model file where that is the user's. */
export interface ModelSetting {
  readonly option: string;
  readonly file?: string;
}

/** What libvmaf is to compute. */
export interface Request {
  readonly model?: ModelSetting | undefined;
  /** Its feature extractors by name, each followed by any options. */
  readonly features: readonly string[];
  /** Other pairs keep every core busy, so threads would only add to the work. */
  readonly crowded?: boolean;
}

export const MODEL_FILE = 'model.json';
const LOG_FILE = 'vmaf.csv';
/** libvmaf crashes on pictures with a shorter side. */
export const MIN_VMAF_SIDE = 32;
/** The window of 11 pixels must fit after four halvings. */
export const MIN_MS_SSIM_SIDE = 176;
const MAX_THREADS = 8;

/** libvmaf logs its extractors in the order in which its threads finish. Sorting by this gives the commonest order. */
const familyOf = (column: string): string => column.replace(/^motion.*|[\d_].*/, '');

function parseLog([log = '']: readonly string[]): Row[] {
  const [head = [], ...rows] = log
    .trim()
    .split(/\r?\n/)
    .map((line: string): string[] => line.replace(/,$/, '').split(',').slice(1));
  const names = head.map((name: string): string => name.replace(/^integer_/, ''));
  const ordered = names.toSorted(
    (a: string, b: string): number => Number(familyOf(a) > familyOf(b)) - Number(familyOf(a) < familyOf(b)),
  );
  return rows.map((row: string[]): Row =>
    Object.fromEntries(ordered.map((name: string): [string, number] => [name, Number(row[names.lastIndexOf(name)])])),
  );
}

export function libvmafMeasurer(host: Host, { model, features }: Request, threaded: boolean): Measurer {
  const options = [
    `model='${model?.option ?? ''}'`,
    ...(features.length > 0 ? [`feature='${features.map((name: string): string => `name=${name}`).join('|')}'`] : []),
    `n_threads=${threaded ? Math.min(MAX_THREADS, availableParallelism()) : 0}`,
    `log_fmt=csv:log_path=${LOG_FILE}`,
  ];
  return {
    ...host,
    filters: `[distorted][reference]libvmaf=${options.join(':')}`,
    files: model?.file === undefined ? {} : { [MODEL_FILE]: model.file },
    logs: [LOG_FILE],
    parse: parseLog,
  };
}
