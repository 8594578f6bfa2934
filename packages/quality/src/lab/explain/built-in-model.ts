import { readFile } from 'node:fs/promises';
import { MezzanineError } from '@wave-mezzanine/core';
import { findEmbedded, findLibvmaf } from '@wave-mezzanine/media';
import type { ModelSetting } from '../../score/measure/libvmaf.js';
import type { Row } from '../../score/measure/measuring.js';
import { tryLibvmaf } from '../../score/measure/run-libvmaf.js';
import { columnName, columnOf } from '../../score/model/feature-columns.js';
import { WITH_TRANSFORM } from '../../score/model/load-model.js';
import { type ModelDict, parseModelSet } from '../../score/model/model-file.js';
import { finalScore, svrMember } from '../../score/model/predictor.js';

/** More than the rounding of logged features moves a score, and far less than two models differ. */
const SAME_SCORE = 0.002;

/** libvmaf keeps each of its models as JSON text, between NUL bytes. */
function textsIn(program: Buffer): string[] {
  const texts: string[] = [];
  for (let at = 0; (at = program.indexOf('"model_dict"', at)) >= 0;) {
    const end = program.indexOf(0, at) >>> 0;
    texts.push(program.toString('latin1', program.lastIndexOf(0, at) + 1, end));
    at = end;
  }
  return texts;
}

/** Gives the model in `text` if it scores the trial's features as libvmaf did. */
function matching(text: string, rows: readonly Row[], enabled: boolean): ModelDict[] {
  try {
    const [found] = parseModelSet(text, '');
    const dict = { ...found, score_transform: { ...found.score_transform, enabled } };
    const member = svrMember(dict, '');
    const agrees = (row: Row): boolean => {
      const features = dict.feature_names.map(
        (name: string, index: number): number =>
          row[columnOf(row, columnName(name), dict.feature_opts_dicts?.[index])]!,
      );
      return Math.abs(finalScore(member, features) - row['vmaf']!) < SAME_SCORE;
    };
    // NEG differs from the default model only in its options, which show in the names of the columns.
    const hasOptions = dict.feature_names.some((name: string): boolean => !(columnName(name) in rows[0]!));
    return hasOptions === 'feature_opts_dicts' in dict && rows.every(agrees) ? [dict] : [];
  } catch {
    // It is some other text, or a model of other features.
    return [];
  }
}

/**
 * An explanation needs the model itself, and libvmaf has no way to hand over a built-in one. So it is read out of the
 * program that holds libvmaf, or out of the embedded ffprobe where that program only links to it.
 */
export async function readBuiltInModel(
  model: ModelSetting,
  name: string,
  signal: AbortSignal | undefined,
): Promise<ModelDict> {
  const host = await findLibvmaf();
  if (host) {
    const rows = await tryLibvmaf(host, { model, features: [] }, signal);
    for (const program of new Set([host.program, findEmbedded('ffprobe') ?? host.program])) {
      const found = textsIn(await readFile(program).catch((): Buffer => Buffer.alloc(0))).flatMap(
        (text: string): ModelDict[] => matching(text, rows, model.option.endsWith(WITH_TRANSFORM)),
      );
      if (found[0]) return found[0];
    }
  }
  throw new MezzanineError(
    'FFMPEG_LACKS_FEATURE',
    `No libvmaf on this machine gives up its built-in model "${name}".`,
    {
      remedy: "Give --model the model's JSON file, such as model/vmaf_v0.6.1.json of Netflix's VMAF repository.",
    },
  );
}
