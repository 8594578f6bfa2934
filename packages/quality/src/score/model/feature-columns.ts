import { MezzanineError } from '@wave-mezzanine/core';
import type { Row } from '../measure/measuring.js';

export type FeatureOptions = Readonly<Record<string, unknown>>;

export const NEWER_LIBVMAF = 'Point FFMPEG_PATH at an FFmpeg with a newer libvmaf, or use another model.';

/** The options of libvmaf's VMAF features, each of which starts with its extractor's name, and their defaults. */
export const OPTION_DEFAULTS: FeatureOptions = {
  adm_enhn_gain_limit: 100,
  adm_norm_view_dist: 3,
  adm_ref_display_height: 1080,
  vif_enhn_gain_limit: 100,
  motion_force_zero: false,
};

/** libvmaf 2.3 takes these without adding them to the name. */
const NOT_ALWAYS_NAMED: readonly string[] = ['adm_norm_view_dist', 'adm_ref_display_height'];

/** A model's `VMAF_integer_feature_adm2_score` is a row's `adm2`. */
export const columnName = (feature: string): string =>
  feature.replace(/^\w+?_feature_(.+)_score$/, '$1').replace(/^integer_/, '');

export function changedOptions(options: FeatureOptions = {}): FeatureOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([name, value]: [string, unknown]): boolean => value !== OPTION_DEFAULTS[name]),
  );
}

/**
 * The column that holds a feature. libvmaf adds the options that it took to the name, as in `adm2_egl_1`, and passes
 * over any that it does not know without a word. That would give a wrong score, so it is an error here.
 */
export function columnOf(row: Row, column: string, options?: FeatureOptions): string {
  const changed = Object.keys(changedOptions(options)).filter(
    (name: string): boolean => !NOT_ALWAYS_NAMED.includes(name),
  );
  if (changed.length === 0 && column in row) return column;
  const suffixed = Object.keys(row).find((name: string): boolean => name.startsWith(`${column}_`));
  // Each option adds its short name and its value.
  if (suffixed && suffixed.slice(column.length).split('_').length > 2 * changed.length) return suffixed;
  const lack = changed.length > 0 ? `ignores an option of ${column}, among ${changed.join(', ')}` : `gave no ${column}`;
  throw new MezzanineError('FFMPEG_LACKS_FEATURE', `This libvmaf ${lack}.`, { remedy: NEWER_LIBVMAF });
}
