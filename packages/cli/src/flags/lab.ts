import type { MetricName, Pooling } from '@wave-mezzanine/quality';
import { type Command, InvalidArgumentError } from 'commander';
import { addOutputFlags, collect, type OutputFlags, wholeNumber } from './common.js';
import { JOBS_HELP, MODEL_HELP, POOL_HELP } from './quality.js';

export type LabCommand = 'test' | 'train' | 'cross-validate' | 'subjective' | 'bd-rate' | 'explain' | 'clear-cache';

/** Those of all the lab's commands. But for `plugin` and `subjModel`, each has the name of its option in the SDK. */
export interface LabFlags extends OutputFlags {
  readonly report?: string;
  readonly cache?: string | false;
  readonly jobs?: number;
  readonly pool?: Pooling;
  readonly plugin?: readonly string[];
  readonly set?: Readonly<Record<string, string>>;
  readonly subjModel?: string;
  readonly metric?: MetricName;
  readonly model?: string;
  readonly test?: string;
  readonly setTest?: Readonly<Record<string, string>>;
  readonly folds?: number | string[][];
  readonly foldBy?: 'content' | 'rows';
  readonly search?: Readonly<Record<string, unknown[]>>;
  readonly reference?: string;
  readonly convexHull?: boolean;
  readonly minQuality?: number;
  readonly maxQuality?: number;
  readonly atPercent?: number;
  readonly frame?: number;
  readonly pixelFormat?: string;
  readonly size?: string;
  readonly scoringSize?: string;
}

function nameAndValue(text: string): [string, string] {
  const [, name, value] = /^\s*(\w+)\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return [name, value!];
}

const itemsOf = (text: string): string[] => text.split(',').map((item: string): string => item.trim());

export function addSetting(text: string, earlier: LabFlags['set'] = {}): LabFlags['set'] {
  const [name, value] = nameAndValue(text);
  return { ...earlier, [name]: value };
}

export function addSearch(text: string, earlier: LabFlags['search'] = {}): LabFlags['search'] {
  const [name, values] = nameAndValue(text);
  return {
    ...earlier,
    [name]: itemsOf(values).map((item: string): unknown => (item === '' || isNaN(Number(item)) ? item : Number(item))),
  };
}

export const parseFolds = (text: string): LabFlags['folds'] =>
  /[/;]/.test(text) ? text.split(/[/;]/).map(itemsOf) : wholeNumber(text);

export const addSetFlag = (command: Command): Command =>
  command.option('--set <NAME=VALUE>', "use this value for a file's variable (may be repeated)", addSetting);

export const addDatasetFlags = (command: Command): Command =>
  addSetFlag(command).option(
    '--subj-model <name>',
    'make the scores from the raw votes, with a model such as MOS or P910',
  );

export const addMetricFlags = (command: Command): Command =>
  command
    .option('--metric <name>', 'vmaf, psnr, ssim or ms-ssim (default: vmaf)')
    .option('--model <model>', MODEL_HELP);

export const CACHE_HELP = "the folder that keeps features between runs (default: in the user's cache folder)";

export function addMeasuringFlags(command: Command): Command {
  return command
    .optionsGroup('Measuring:')
    .option('--pool <method>', POOL_HELP)
    .option('--plugin <file>', 'a module with your own feature extractor or regressor (may be repeated)', collect)
    .option('--jobs <count>', JOBS_HELP, wholeNumber)
    .option('--cache <folder>', CACHE_HELP)
    .option('--no-cache', 'neither read nor keep features');
}

export const addReportFlags = (command: Command, picture: string): Command =>
  addOutputFlags(command).option('--report <file.html>', `write a page with ${picture}`);
