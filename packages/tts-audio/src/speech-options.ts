import { invalidOption, parseOptions, parseSeconds, type TimeInput } from '@wave-mezzanine/core';
import { z } from 'zod';
import { espeakEngine } from './espeak.js';
import { fliteEngine } from './flite.js';
import { isEnglish, type Language, parseLanguage } from './language.js';
import type { SpeechEngine } from './speech-engine.js';

/** What is said, by whom and how often. */
export interface SpeechOptions {
  /** One line of up to 200 characters. It is also the track's title. Default: the language's own name, `English`. */
  readonly text?: string | undefined;
  /** Such as `en`, `fra` or `pt-BR`. Default: `en`. */
  readonly language?: string | undefined;
  /** From the start of one utterance to that of the next. The first starts at 0. Default: 15 s. */
  readonly interval?: TimeInput | undefined;
  /** Default: `auto`, which is `flite` for English and `espeak` for other languages. */
  readonly engine?: 'auto' | 'flite' | 'espeak' | SpeechEngine | undefined;
}

export interface SpeechSettings {
  readonly text: string;
  readonly language: Language;
  /** In seconds. */
  readonly interval: number;
  readonly engine: SpeechEngine;
}

const ENGINES = { flite: fliteEngine, espeak: espeakEngine };

const isEngine = (value: unknown): boolean => typeof (value as Partial<SpeechEngine> | null)?.speak === 'function';

export const speechSchema = z.object({
  text: z
    .string()
    .trim()
    .max(200)
    .regex(/^\P{Cc}*$/u, 'expected one line, without control characters')
    .regex(/[\p{L}\p{N}]/u, 'expected something to say')
    .optional(),
  language: z.string().default('en'),
  interval: z.union([z.number(), z.string()]).default(15),
  engine: z
    .union([z.enum(['auto', 'flite', 'espeak']), z.custom<SpeechEngine>(isEngine)], {
      error: 'expected auto, flite, espeak, or an object with a speak function',
    })
    .default('auto'),
});

/** Checks the options and fills in their defaults. An error starts with `owner`. */
export function speechSettings(owner: string, options: SpeechOptions): SpeechSettings {
  const parsed = parseOptions(owner, speechSchema, options);
  const language = parseLanguage(parsed.language);
  const interval = parseSeconds(parsed.interval, 'the interval').valueOf();
  if (interval === 0) throw invalidOption('the interval', 'a time above zero', parsed.interval);
  const usual = isEnglish(language.tag) ? 'flite' : 'espeak';
  const engine = parsed.engine === 'auto' ? usual : parsed.engine;
  return {
    text: parsed.text ?? language.name,
    language,
    interval,
    engine: typeof engine === 'string' ? ENGINES[engine] : engine,
  };
}
