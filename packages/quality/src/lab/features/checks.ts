import { counted, MezzanineError, sizeText, toMezzanineError } from '@wave-mezzanine/core';
import { findLibvmaf, statInput } from '@wave-mezzanine/media';
import { type Host, MIN_MS_SSIM_SIDE, MIN_VMAF_SIDE } from '../../score/measure/libvmaf.js';
import { checkModel } from '../../score/model/load-model.js';
import type { Comparison } from '../../score/pictures/picture-source.js';
import type { Asset } from '../dataset/assets.js';
import { ROLES } from '../dataset/open-asset.js';
import { type Feature, isModel, isOwn } from './feature.js';

export async function requireFiles(assets: readonly Asset[]): Promise<void> {
  const failures = new Map<string, MezzanineError>();
  for (const { place, sides } of assets) {
    for (const [index, { path }] of sides.entries()) {
      if (failures.has(path)) continue;
      await statInput(path, ROLES[index]!).catch((error: unknown): unknown =>
        failures.set(path, toMezzanineError(error, 'INPUT_UNREADABLE', place)),
      );
    }
  }
  const [first] = failures.values();
  if (!first) return;
  const others = failures.size > 1 ? ` ${counted(failures.size - 1, 'other file')} cannot be read either.` : '';
  throw new MezzanineError(first.code, first.message + others, {
    remedy: "A dataset's paths start at its own folder, and --set NAME=VALUE overrides a variable that holds a folder.",
  });
}

export async function hostFor(
  features: readonly Feature[],
  signal: AbortSignal | undefined,
): Promise<Host | undefined> {
  if (features.every(({ source }: Feature): boolean => isOwn(source))) return undefined;
  const host = await findLibvmaf();
  if (!host) {
    throw new MezzanineError('FFMPEG_LACKS_FEATURE', 'Neither FFmpeg nor an embedded ffprobe has libvmaf 2 or later.', {
      remedy: 'Point FFMPEG_PATH at an FFmpeg that was built with it.',
    });
  }
  for (const { source } of features) if (isModel(source)) await checkModel(host, source.model, source.name, signal);
  return host;
}

export function requireSize({ target: { size } }: Comparison, features: readonly Feature[], place: string): void {
  for (const { source, shortName } of features) {
    const least = isOwn(source) ? 0 : source === 'float_ms_ssim' ? MIN_MS_SSIM_SIDE : MIN_VMAF_SIDE;
    if (Math.min(size.width, size.height) >= least) continue;
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `${place}: ${shortName} needs pictures of at least ${least} pixels a side, not ${sizeText(size)}.`,
    );
  }
}
