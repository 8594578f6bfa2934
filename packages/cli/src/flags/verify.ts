import type { OutputFlags } from './common.js';
import type { KeyFlags } from './key.js';

export interface VerifyFlags extends OutputFlags, KeyFlags {
  readonly root?: string;
  readonly limits: 'strict' | 'wave';
  readonly maxAvOffset?: number;
  readonly avSync: boolean;
  readonly noise?: string;
  readonly reader: 'default' | 'zbar';
  readonly recording?: boolean;
  readonly refreshRate?: number;
  readonly calibration?: string;
  readonly report?: string;
}

export interface CalibrationFlags extends OutputFlags {
  readonly resolution: string;
  readonly framerate: string;
}
