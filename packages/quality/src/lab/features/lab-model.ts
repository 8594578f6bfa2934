import { describeValue, MezzanineError, toMezzanineError } from '@wave-mezzanine/core';
import { type ModelDict, type ModelSet, SVR_TYPE } from '../../score/model/model-file.js';
import { type Member, svrMember } from '../../score/model/predictor.js';
import { fault } from '../files/faults.js';
import type { Job } from '../options.js';
import { asInteger, type Feature, knownFeatures, withOptions } from './feature.js';
import { isRegressor, type LabPlugin, type Regressor } from './plugins.js';

/** Of a model file that needs a plugin, and so is ours and not libvmaf's. */
export const OWN_FORMAT_VERSION = 1;

export interface ModelType {
  readonly resampling: 'rows' | 'residues' | undefined;
  /** Absent for the nu-SVR. */
  readonly regressor: Regressor | undefined;
}

export function parseModelType(type: string, plugins: readonly LabPlugin[], place: string): ModelType {
  const [, residue, bootstrap, name] = /^(?:(RESIDUE)?(BOOTSTRAP_))?(.*)$/s.exec(type)!;
  const regressor = plugins.filter(isRegressor).find((plugin: Regressor): boolean => plugin.name === name);
  if (!regressor && name !== SVR_TYPE) {
    throw fault(
      place,
      `there is no regressor called ${describeValue(name)}`,
      `There is ${SVR_TYPE}, with BOOTSTRAP_ or RESIDUEBOOTSTRAP_ before it for a set. Add others with --plugin.`,
    );
  }
  return { resampling: residue ? 'residues' : bootstrap ? 'rows' : undefined, regressor };
}

export const regressorFailed = ({ name }: Regressor, error: unknown): MezzanineError =>
  toMezzanineError(error, 'PLUGIN_FAILED', `The regressor ${name} failed`);

/** A model of the user's regressor, or without one, of the nu-SVR. */
export function memberOf(dict: ModelDict, regressor: Regressor | undefined, path: string): Member {
  if (!regressor) return svrMember(dict, path);
  const regress = (row: readonly number[]): number => {
    try {
      const score = regressor.predict(dict.model, row);
      if (!Number.isFinite(score)) throw new Error(`it predicted ${describeValue(score)}, which is not a number.`);
      return score;
    } catch (error) {
      throw regressorFailed(regressor, error);
    }
  };
  return { dict, regress };
}

/** A model that is run here, on features that can be cached. */
export interface LabModel {
  readonly member: Member;
  readonly features: readonly Feature[];
}

export const isOurs = ([dict]: ModelSet): boolean => 'format_version' in dict;

/** The first feature of a model that neither libvmaf 2 nor a plugin gives. */
export const unknownFeature = ([dict]: ModelSet, plugins: readonly LabPlugin[]): string | undefined =>
  dict.feature_names.find((name: string): boolean => !findFeature(name, plugins));

function findFeature(name: string, plugins: readonly LabPlugin[], notes?: string[]): Feature | undefined {
  const wanted = asInteger(name, notes);
  return knownFeatures(plugins).find(
    (feature: Feature): boolean => feature.name === wanted || feature.modelName === wanted,
  );
}

export function labModel([dict]: ModelSet, path: string, { plugins, notes }: Job): LabModel {
  const place = `"${path}"`;
  if (Number(dict['format_version']) > OWN_FORMAT_VERSION) throw fault(place, 'a later release wrote this model');
  const features = dict.feature_names.map((name: string, index: number): Feature => {
    const feature = findFeature(name, plugins, notes);
    if (!feature)
      throw fault(place, `there is no feature ${name}`, 'If it is one of your own, give its extractor with --plugin.');
    return withOptions(feature, dict.feature_opts_dicts?.[index] ?? {}, place);
  });
  return { member: memberOf(dict, parseModelType(dict.model_type, plugins, place).regressor, path), features };
}
