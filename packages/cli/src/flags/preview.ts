import type { AnnotateFlags } from './annotate.js';

export interface PreviewFlags extends AnnotateFlags {
  readonly frame?: readonly number[];
  readonly sheet?: number;
}
