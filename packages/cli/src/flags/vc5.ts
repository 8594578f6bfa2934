import { type OutputFlags, parseChoice } from './common.js';

export const PAYLOAD_KINDS = ['xmp', 'ale', 'dpx', 'aces', 'mxf', 'dmcvt', 'dark'] as const;
export const WRAP_KINDS = [...PAYLOAD_KINDS, 'gpmf'] as const;

/** One `--kind`. With no path, it is for every input that has none of its own. */
export interface KindFlag {
  readonly path: string | undefined;
  readonly kind: (typeof WRAP_KINDS)[number];
}

export function collectKind(value: string, earlier: readonly KindFlag[] = []): KindFlag[] {
  const at = value.lastIndexOf('=');
  return [
    ...earlier,
    { path: at < 0 ? undefined : value.slice(0, at), kind: parseChoice(value.slice(at + 1), WRAP_KINDS) },
  ];
}

export interface SeedFlags extends OutputFlags {
  readonly seed: number;
}

export interface ConvertFlags extends SeedFlags {
  readonly chunks?: number;
  readonly split?: boolean;
  readonly shuffle?: boolean;
  readonly draw?: number;
  readonly unchecked?: boolean;
}

export interface WrapFlags extends OutputFlags {
  readonly kind?: readonly KindFlag[];
  readonly dark?: boolean;
  readonly vendor?: string;
  readonly description?: string;
  readonly pathAndTimes?: boolean;
  readonly fileInfo?: string;
  readonly fileSizes?: string;
}

export interface UnwrapFlags extends OutputFlags {
  readonly kind?: (typeof PAYLOAD_KINDS)[number];
  readonly index?: number;
}

export interface ShowFlags extends OutputFlags {
  readonly full?: boolean;
}

export interface CompareFlags extends OutputFlags {
  readonly effective?: boolean;
}
