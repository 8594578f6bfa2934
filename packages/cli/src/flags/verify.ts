import type { OutputFlags } from './common.js';

export interface VerifyFlags extends OutputFlags {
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
