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
}

export const MODEL_FILE = 'model.json';
const LOG_FILE = 'vmaf.csv';
/** libvmaf crashes on pictures with a shorter side. */
export const MIN_VMAF_SIDE = 32;
/** The window of 11 pixels must fit after four halvings. */
export const MIN_MS_SSIM_SIDE = 176;
const MAX_THREADS = 8;

function parseLog([log = '']: readonly string[]): Row[] {
  const [head = [], ...rows] = log
    .trim()
    .split(/\r?\n/)
    .map((line: string): string[] => line.replace(/,$/, '').split(',').slice(1));
  return rows.map((row: string[]): Row =>
    Object.fromEntries(
      head.map((name: string, column: number): [string, number] => [
        name.replace(/^integer_/, ''),
        Number(row[column]),
      ]),
    ),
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
