import { type OutputFlags, wholeNumber } from './common.js';

export interface ExtractFlags extends OutputFlags {
  readonly track?: string;
  readonly quality?: readonly number[];
  readonly segment?: number;
}

export interface PlayFlags extends OutputFlags {
  readonly port?: number;
}

export const wholeNumbers = (value: string): number[] => value.split(',').map(wholeNumber);
