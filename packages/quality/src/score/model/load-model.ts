import { existsSync } from 'node:fs';
import { isMezzanineError, MezzanineError } from '@wave-mezzanine/core';
import { type Host, MODEL_FILE, type ModelSetting } from '../measure/libvmaf.js';
import { tryLibvmaf } from '../measure/run-libvmaf.js';
import { changedOptions, columnName, columnOf, NEWER_LIBVMAF } from './feature-columns.js';
import { MODEL_REMEDY, type ModelDict, readModelSet, SVR_TYPE } from './model-file.js';
import { type Member, svrMember } from './predictor.js';

export interface Model extends ModelSetting {
  /** Empty for a built-in model, and longer than one for a bootstrap set. */
  readonly members: readonly Member[];
}

export const WITH_TRANSFORM = '\\:enable_transform=true';
const VERSIONS = { default: 'vmaf_v0.6.1', '4k': 'vmaf_4k_v0.6.1', neg: 'vmaf_v0.6.1neg' };
const BUILT_IN_MODELS: ReadonlyMap<string, string> = new Map([
  ['phone', `version=${VERSIONS.default}${WITH_TRANSFORM}`],
  ...Object.entries(VERSIONS).flatMap((names: [string, string]): [string, string][] =>
    names.map((name: string): [string, string] => [name, `version=${names[1]}`]),
  ),
]);

/** Gives nothing where `name` is to be taken for a path. */
export function builtInModel(name: string): ModelSetting | undefined {
  const option = BUILT_IN_MODELS.get(name.trim().toLowerCase());
  if (option) return { option };
  if (!/^[\w-]+$/.test(name) || existsSync(name)) return undefined;
  throw new MezzanineError('INVALID_OPTION', `There is no model called "${name}".`, { remedy: MODEL_REMEDY });
}

/** A built-in model's name, or the path of a model file. */
export async function loadModel(name: string): Promise<Model> {
  const builtIn = builtInModel(name);
  if (builtIn) return { ...builtIn, members: [] };
  const set = await readModelSet(name);
  const [first] = set;
  if (!first.model_type.endsWith(SVR_TYPE)) {
    throw new MezzanineError(
      'INVALID_OPTION',
      `"${name}" is a ${first.model_type} model, and libvmaf runs only nu-SVRs.`,
      {
        remedy: 'A model with a regressor of your own works in "mezzanine lab", with --plugin.',
      },
    );
  }
  return {
    // libvmaf 2 does not read `enabled`, and its filter takes no bootstrap set, so it gets the first model alone.
    option: `path=${MODEL_FILE}${first.score_transform?.enabled ? WITH_TRANSFORM : ''}`,
    file: JSON.stringify({ model_dict: { ...first, model_type: SVR_TYPE } }),
    members: set.map((dict: ModelDict): Member => svrMember(dict, name)),
  };
}

function whyNotLoaded(log: readonly string[]): string {
  const feature = /feature extractor "(.+)"/.exec(log.join('\n'))?.[1];
  if (feature === undefined) return 'it does not understand the file';
  return feature.startsWith('VMAF_feature_')
    ? `it was built without floating-point features, such as ${feature}`
    : `it does not have the feature ${feature}`;
}

/** Finds out, before any video is decoded, whether this libvmaf can give a model file's true scores. */
export async function checkModel(host: Host, model: Model, name: string, signal?: AbortSignal): Promise<void> {
  const dict = model.members[0]?.dict;
  if (!dict) return;
  const [row] = await tryLibvmaf(host, { model, features: [] }, signal).catch((error: unknown): never => {
    if (!isMezzanineError(error) || error.code !== 'FFMPEG_FAILED') throw error;
    // The other lines only repeat the filter graph.
    const log = error.log.filter((line: string): boolean => /^(\[Parsed_)?libvmaf/.test(line));
    throw new MezzanineError(
      'FFMPEG_LACKS_FEATURE',
      `The libvmaf in "${host.program}" cannot load "${name}": ${whyNotLoaded(log)}.`,
      {
        remedy: NEWER_LIBVMAF,
        log,
      },
    );
  });
  dict.feature_names.forEach((feature: string, index: number): void => {
    const options = changedOptions(dict.feature_opts_dicts?.[index]);
    if (Object.keys(options).length > 0 && feature.startsWith('VMAF_')) columnOf(row!, columnName(feature), options);
  });
}
