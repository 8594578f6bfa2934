import type { OutputFlags, ReleaseFlags } from './common.js';

export interface LoopAudioFlags extends OutputFlags {
  readonly output?: string;
}

export interface NoiseFlags extends ReleaseFlags, OutputFlags {
  readonly duration: string;
  readonly samplerate: number;
  readonly seed?: string;
  readonly channels: number;
  readonly silentstart: '0' | '1';
}

export interface SecondAudioFlags extends OutputFlags {
  readonly text?: string;
  readonly language: string;
  readonly interval: string;
  readonly engine: 'auto' | 'flite' | 'espeak';
  readonly output?: string;
}
