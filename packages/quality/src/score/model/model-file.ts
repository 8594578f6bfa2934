import { MezzanineError } from '@wave-mezzanine/core';
import { decodeText, readInput } from '@wave-mezzanine/media';
import { z } from 'zod';

export const SVR_TYPE = 'LIBSVMNUSVR';
export const MODEL_REMEDY = "Give default, phone, 4k, neg, or a model in libvmaf's JSON format.";

const point = z.tuple([z.number(), z.number()]);

export const transformSchema = z.looseObject({
  enabled: z.boolean().nullish(),
  p0: z.number().nullish(),
  p1: z.number().nullish(),
  p2: z.number().nullish(),
  knots: z.array(point).min(2).nullish(),
  out_lte_in: z.string().nullish(),
  out_gte_in: z.string().nullish(),
});

const dictSchema = z.looseObject({
  model_type: z.string().default(SVR_TYPE),
  norm_type: z.enum(['none', 'linear_rescale']).default('none'),
  feature_names: z.array(z.string()).min(1),
  /** Index 0 is the label's. */
  slopes: z.array(z.number()).optional(),
  intercepts: z.array(z.number()).optional(),
  /** libsvm's text, or what a user's own regressor learnt. */
  model: z.unknown(),
  score_clip: point.nullish(),
  score_transform: transformSchema.nullish(),
  feature_opts_dicts: z.array(z.record(z.string(), z.unknown())).optional(),
});

/** One model, by the names in libvmaf's files. */
export type ModelDict = z.output<typeof dictSchema>;
/** The model that gives the score, and then any others of its bootstrap set. */
export type ModelSet = readonly [ModelDict, ...ModelDict[]];

export function notAModel(path: string, reason: string): MezzanineError {
  return new MezzanineError('INVALID_OPTION', `"${path}" is not a VMAF model: ${reason}.`, { remedy: MODEL_REMEDY });
}

function checkDict(path: string, member: unknown): ModelDict {
  const { data, error } = z.object({ model_dict: dictSchema }).safeParse(member);
  if (error) throw notAModel(path, `its ${error.issues[0]!.path.join('.') || 'content'} is missing or wrong`);
  const { norm_type, slopes = [], intercepts = [], feature_names } = data.model_dict;
  if (norm_type !== 'none' && Math.min(slopes.length, intercepts.length) <= feature_names.length) {
    throw notAModel(path, 'it lacks a slope and an intercept for the label and for each feature');
  }
  return data.model_dict;
}

/** `path` is what an error calls the text. */
export function parseModelSet(text: string, path: string): ModelSet {
  let json: Record<string, unknown>;
  try {
    json = Object(JSON.parse(text)) as Record<string, unknown>;
  } catch {
    throw notAModel(path, 'it is not JSON');
  }
  if (!('0' in json)) return [checkDict(path, json)];
  const set: [ModelDict, ...ModelDict[]] = [checkDict(path, json['0'])];
  while (set.length in json) set.push(checkDict(path, json[set.length]));
  return set;
}

export async function readModelSet(path: string): Promise<ModelSet> {
  const bytes = await readInput(path, 'model');
  // Every pickle of a dictionary starts in one of these ways.
  if (bytes[0] === 0x80 || /^(\(dp?\d*\n?|\}q)/.test(bytes.toString('latin1', 0, 4)) || /\.(pkl|pickle)$/i.test(path)) {
    throw new MezzanineError(
      'INVALID_OPTION',
      `"${path}" is a Python pickle, which is never loaded, as it can run code.`,
      {
        remedy:
          "Use the model's JSON form. If you trust the file, Netflix's convert_model_from_pkl_to_json.py makes that.",
      },
    );
  }
  return parseModelSet(decodeText(bytes), path);
}
