import { greatest, least, mean } from '@wave-mezzanine/core';
import type { Rescaling } from '../../score/model/predictor.js';
import { deviation } from '../../score/pooling.js';
import { asInteger } from '../features/feature.js';
import { fault } from '../files/faults.js';
import type { Parameters } from './parameters.js';

/** A row of features and a label for each video. */
export interface TrainingSet {
  /** The features' full names. */
  readonly names: readonly string[];
  readonly rows: readonly (readonly number[])[];
  readonly labels: readonly number[];
}

type Range = readonly [low: number, high: number];

/** The ranges that the parameters give some features, by name. */
export function customRanges(
  { norm_type, custom_clip_0to1_map: map, path }: Parameters,
  names: readonly string[],
): Map<string, Range> {
  const given = norm_type === 'custom_clip_0to1' ? Object.entries(map) : [];
  return new Map(
    given.map(([name, range]: [string, Range]): [string, Range] => {
      if (names.includes(asInteger(name))) return [asInteger(name), range];
      throw fault(
        `"${path}"`,
        `custom_clip_0to1_map names ${name}, which is not among the features`,
        `They are ${names.join(', ')}.`,
      );
    }),
  );
}

/** A slope and an intercept for the label, and then for each feature. */
export function fitRescaling({ names, rows, labels }: TrainingSet, parameters: Parameters): Rescaling {
  const { norm_type: type } = parameters;
  if (type === 'none') return { norm_type: 'none' };
  const custom = customRanges(parameters, names);
  const lineFor = (name: string, values: readonly number[]): Range => {
    const [low, high] = custom.get(name) ?? [least(values), greatest(values)];
    if (low === high)
      throw fault(
        'Training',
        `${name} is ${low} for every video that is trained on, so it cannot be rescaled`,
        'Leave it out, or add videos in which it differs. Cross-validation trains on only some of the contents.',
      );
    if (type === 'normalize') return [1 / deviation(values), -mean(values) / deviation(values)];
    return type === 'clip_minus1to1'
      ? [2 / (high - low), -(high + low) / (high - low)]
      : [1 / (high - low), -low / (high - low)];
  };
  const lines = [
    lineFor('the label', labels),
    ...names.map((name: string, column: number): Range =>
      lineFor(
        name,
        rows.map((row: readonly number[]): number => row[column]!),
      ),
    ),
  ];
  return {
    norm_type: 'linear_rescale',
    slopes: lines.map(([slope]: Range): number => slope),
    intercepts: lines.map(([, intercept]: Range): number => intercept),
  };
}
