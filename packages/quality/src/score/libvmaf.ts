import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { MezzanineError, type Size } from '@wave-mezzanine/core';
import { readTextFile } from '@wave-mezzanine/media';
import type { Measurer, Scores } from './measuring.js';

/** What libvmaf's `model` option gets, and the text of the model file where that is the user's. */
export interface Model {
  readonly option: string;
  readonly file?: string;
}

const BUILT_IN_MODELS: ReadonlyMap<string, string> = new Map([
  ['default', 'version=vmaf_v0.6.1'],
  ['phone', 'version=vmaf_v0.6.1\\:enable_transform=true'],
  ['4k', 'version=vmaf_4k_v0.6.1'],
]);
const [MODEL_FILE, LOG_FILE] = ['model.json', 'vmaf.csv'];
/** libvmaf crashes on pictures with a shorter side. */
export const MIN_VMAF_SIDE = 32;
/** The window of 11 pixels must fit after four halvings. */
export const MIN_MS_SSIM_SIDE = 176;
const MAX_THREADS = 8;

/** `default`, `phone`, `4k`, or the path of a model file. */
export async function loadModel(name: string): Promise<Model> {
  const builtIn = BUILT_IN_MODELS.get(name.trim().toLowerCase());
  if (builtIn) return { option: builtIn };
  const remedy = "Give default, phone, 4k, or a model in libvmaf's JSON format.";
  if (/^[\w-]+$/.test(name) && !existsSync(name)) {
    throw new MezzanineError('INVALID_OPTION', `There is no model called "${name}".`, { remedy });
  }
  const file = await readTextFile(name, 'model');
  if (!file.includes('"model_dict"')) {
    throw new MezzanineError('INVALID_OPTION', `"${name}" is not a VMAF model.`, { remedy });
  }
  return { option: `path=${MODEL_FILE}`, file };
}

function parseLog([log = '']: readonly string[]): Scores[] {
  const [head = [], ...rows] = log
    .trim()
    .split(/\r?\n/)
    .map((line: string): string[] => line.replace(/,$/, '').split(',').slice(1));
  return rows.map((row: string[]): Scores => {
    const values = head.map((name: string, column: number): [string, number] => [
      name.replace(/^integer_/, ''),
      Number(row[column]),
    ]);
    const { vmaf, psnr_y: psnr, float_ssim: ssim, float_ms_ssim: msSsim, ...features } = Object.fromEntries(values);
    const finite = (value: number | undefined): number | null => (Number.isFinite(value) ? value! : null);
    return { vmaf: finite(vmaf), psnr: finite(psnr), ssim: finite(ssim), msSsim: finite(msSsim), features };
  });
}

export function libvmafMeasurer(host: Pick<Measurer, 'program' | 'tool'>, model: Model, size: Size): Measurer {
  const features = [
    'psnr',
    'float_ssim',
    ...(Math.min(size.width, size.height) >= MIN_MS_SSIM_SIDE ? ['float_ms_ssim'] : []),
  ];
  const options = [
    `model='${model.option}'`,
    `feature=${features.map((name: string): string => `name=${name}`).join('|')}`,
    `n_threads=${Math.min(MAX_THREADS, availableParallelism())}`,
    `log_fmt=csv:log_path=${LOG_FILE}`,
  ];
  return {
    ...host,
    filters: `[distorted][reference]libvmaf=${options.join(':')}`,
    files: model.file === undefined ? {} : { [MODEL_FILE]: model.file },
    logs: [LOG_FILE],
    parse: parseLog,
  };
}
