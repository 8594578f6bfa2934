/** Some spoken words, in one channel. */
export interface Speech {
  /** At any level: the spoken track brings their peak to full scale. */
  readonly samples: Float32Array;
  /** Samples a second. */
  readonly sampleRate: number;
}

/** What an engine is asked to say. */
export interface SpeechRequest {
  /** Plain text, never markup. */
  readonly text: string;
  /** A BCP 47 tag in its canonical form, such as `en` or `pt-BR`. */
  readonly language: string;
  /** Asks the engine to stop. */
  readonly signal?: AbortSignal | undefined;
}

/** Turns text into speech. */
export interface SpeechEngine {
  /** Starts each of the engine's errors. */
  readonly name: string;
  /** Called once for each job. Throw to refuse the text or the language. */
  speak(request: SpeechRequest): Speech | Promise<Speech>;
}
