import { createHash } from 'node:crypto';
import { describeValue } from '@wave-mezzanine/core';
import { changedOptions, type FeatureOptions, OPTION_DEFAULTS } from '../../score/model/feature-columns.js';
import type { Model } from '../../score/model/load-model.js';
import { METRICS } from '../../score/pooling.js';
import { fault } from '../files/faults.js';
import { type FeatureExtractor, isExtractor, type LabPlugin } from './plugins.js';

/** One number for each frame. */
export interface Feature {
  /** Netflix's full name, such as `VMAF_integer_feature_adm2_score`. */
  readonly name: string;
  /** What libvmaf must find in a model file. */
  readonly modelName: string;
  readonly family: string;
  readonly shortName: string;
  /** Its name among what its source gives. */
  readonly column: string;
  /** One of libvmaf's extractors by name, a user's own, or a whole model whose score the feature is. */
  readonly source: string | FeatureExtractor | NamedModel;
  readonly options: FeatureOptions;
}

export interface NamedModel {
  readonly name: string;
  readonly model: Model;
}

type Row = readonly [family: string, shortName: string, extractor: string, column: string, modelName?: string];

const [VMAF, FLOAT_VMAF] = ['VMAF_integer_feature', 'VMAF_feature'];
const SCALES = ['scale0', 'scale1', 'scale2', 'scale3'];
const [, PSNR, SSIM, MS_SSIM] = METRICS;

const CATALOGUE: readonly Row[] = [
  [VMAF, 'adm2', 'adm', 'adm2'],
  [VMAF, 'motion', 'motion', 'motion'],
  [VMAF, 'motion2', 'motion', 'motion2'],
  ...SCALES.map((scale: string): Row => [VMAF, `vif_${scale}`, 'vif', `vif_${scale}`]),
  ['PSNR_feature', 'psnr', PSNR.extractor, PSNR.column, PSNR.column],
  ['SSIM_feature', 'ssim', SSIM.extractor, SSIM.column, SSIM.column],
  ['MS_SSIM_feature', 'ms_ssim', MS_SSIM.extractor, MS_SSIM.column, MS_SSIM.column],
];

function featureOf(
  family: string,
  shortName: string,
  source: Feature['source'],
  column: string,
  modelName?: string,
): Feature {
  const name = `${family}_${shortName}_score`;
  return { name, modelName: modelName ?? name, family, shortName, column, source, options: {} };
}

export const BUILT_IN_FEATURES: readonly Feature[] = CATALOGUE.map((row: Row): Feature => featureOf(...row));

export function knownFeatures(plugins: readonly LabPlugin[]): Feature[] {
  const own = plugins
    .filter(isExtractor)
    .flatMap((plugin: FeatureExtractor): Feature[] =>
      plugin.features.map((name: string): Feature => featureOf(plugin.name, name, plugin, name)),
    );
  return [...own, ...BUILT_IN_FEATURES];
}

export const scoreFeature = (source: NamedModel): Feature => featureOf('VMAF', 'vmaf', source, 'vmaf');

export const isModel = (source: Feature['source']): source is NamedModel =>
  typeof source === 'object' && !('start' in source);
export const isOwn = (source: Feature['source']): source is FeatureExtractor =>
  typeof source === 'object' && 'start' in source;

/** The name of a family or a feature, with the integer family in place of the floating-point one. */
export function asInteger(name: string, notes: string[] = []): string {
  if (!name.startsWith(FLOAT_VMAF)) return name;
  const note = `${VMAF} is used in place of ${FLOAT_VMAF}, which most builds of libvmaf lack. Their scores differ by very little.`;
  if (!notes.includes(note)) notes.push(note);
  return name.replace(FLOAT_VMAF, VMAF);
}

/** Gives a feature those of its family's options that concern it. libvmaf's go into a filter, so they are only numbers. */
export function withOptions(feature: Feature, options: FeatureOptions, place: string): Feature {
  const { source, family } = feature;
  if (typeof source !== 'string') return { ...feature, options };
  const own = Object.entries(changedOptions(options)).filter(([name, value]: [string, unknown]): boolean => {
    if (family !== VMAF || !Object.hasOwn(OPTION_DEFAULTS, name)) {
      throw fault(
        place,
        `${family} has no option "${name}"`,
        `Those of ${VMAF} are ${Object.keys(OPTION_DEFAULTS).join(', ')}.`,
      );
    }
    const kind = typeof OPTION_DEFAULTS[name];
    if (typeof value !== kind || !Number.isFinite(Number(value)))
      throw fault(place, `the option ${name} is ${describeValue(value)}, and not a ${kind}`);
    return name.startsWith(`${source}_`);
  });
  return { ...feature, options: Object.fromEntries(own.sort()) };
}

/** All that decides a feature's values, besides the pictures. */
export function cacheName({ source, column, options }: Feature): string {
  if (isModel(source))
    return `${source.model.option} ${createHash('sha256')
      .update(source.model.file ?? '')
      .digest('hex')}`;
  return JSON.stringify([isOwn(source) ? [source.name, source.version] : source, column, options]);
}
