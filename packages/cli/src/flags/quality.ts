import type { OutputFlags } from './common.js';

export interface QualityFlags extends OutputFlags {
  readonly model: string;
  readonly pixelFormat?: string;
  readonly size?: string;
  readonly batch?: string;
  readonly csv?: boolean;
  readonly xml?: boolean;
  readonly report?: string;
}
