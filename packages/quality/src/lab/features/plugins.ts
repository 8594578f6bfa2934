import type { Size } from '@wave-mezzanine/core';

/** One picture of a pair. Its samples are overwritten once the call that got it has ended. */
export interface ComparedPicture extends Size {
  /** 8, 10, 12 or 16. */
  readonly bitDepth: number;
  /** The brightness samples, row after row. */
  readonly luma: Uint8Array | Uint16Array;
  /** The blue-difference samples, row after row. */
  readonly cb: Uint8Array | Uint16Array;
  /** The red-difference samples, row after row. */
  readonly cr: Uint8Array | Uint16Array;
  /** The size of `cb` and of `cr`. */
  readonly chromaSize: Size;
}

/** Gives each of an extractor's features for one pair of pictures. */
export type MeasurePair = (
  reference: ComparedPicture,
  distorted: ComparedPicture,
) => Readonly<Record<string, number>> | Promise<Readonly<Record<string, number>>>;

/** Features of your own, which a feature file lists under the extractor's name. */
export interface FeatureExtractor {
  /** The family's name in `feature_dict`, such as `Moment_feature`. */
  readonly name: string;
  /** Change it when the results change, so that those in the cache are not used. */
  readonly version: string | number;
  /** The features that it gives. */
  readonly features: readonly string[];
  /** Called once for each video, with the family's `feature_optional_dict`. Its result gets the pairs in order. */
  start(options: Readonly<Record<string, unknown>>): MeasurePair;
}

/** A way of your own to learn scores from features. What it learns is saved as JSON, so it must be plain data. */
export interface Regressor<Learnt = unknown> {
  /** Its `model_type` in a parameter file. */
  readonly name: string;
  /** Gets a row of rescaled features and a rescaled label for each video, and the `model_param_dict`. */
  train(
    rows: readonly (readonly number[])[],
    labels: readonly number[],
    parameters: Readonly<Record<string, unknown>>,
  ): Learnt | Promise<Learnt>;
  /** Gives the rescaled score of one row. */
  predict(learnt: Learnt, row: readonly number[]): number;
}

/** What the `plugins` option lists. */
export type LabPlugin = FeatureExtractor | Regressor;

export const isExtractor = (plugin: LabPlugin): plugin is FeatureExtractor => 'start' in plugin;
export const isRegressor = (plugin: LabPlugin): plugin is Regressor => 'train' in plugin;

export function isPlugin(value: unknown): value is LabPlugin {
  const { name, version, features, start, train, predict } = Object(value) as Record<string, unknown>;
  if (typeof name !== 'string' || name === '') return false;
  if (typeof start === 'function') return version !== undefined && Array.isArray(features);
  return typeof train === 'function' && typeof predict === 'function';
}

export const PLUGIN_SHAPES =
  'a feature extractor (name, version, features, start) or a regressor (name, train, predict)';
