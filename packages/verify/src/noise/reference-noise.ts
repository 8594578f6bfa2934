import { MezzanineError } from '@wave-mezzanine/core';
import { audioStreams, inputArguments, probeFile, startRawOutputs } from '@wave-mezzanine/media';
import { ANALYSIS_RATE, listenTo, soundOutput } from '../sound.js';

export const PIECE_SECONDS = 0.02;
export const PIECE = PIECE_SECONDS * ANALYSIS_RATE;
const MAX_SECONDS = 600;
const WORD = 32;
const WORDS = PIECE / WORD;
/** A place is dropped once more than this many signs differ in the first words. By chance, 64 would. */
const [FIRST_WORDS, MAX_EARLY_DIFFERENCES] = [4, 48];

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** For each sample, the signs of the 32 that start there. */
function signWords(samples: Float32Array): Int32Array {
  const words = new Int32Array(samples.length);
  for (let index = samples.length - 1, word = 0; index >= 0; index--) {
    words[index] = word = (word << 1) | Number(samples[index]! > 0);
  }
  return words;
}

/** The noise that a file should play, which can be searched for any 20 ms of itself. */
export class ReferenceNoise {
  readonly pieces: number;
  private readonly signs: Int32Array;

  constructor(readonly samples: Float32Array) {
    this.pieces = Math.floor(samples.length / PIECE);
    this.signs = signWords(samples);
  }

  static async load(path: string, signal: AbortSignal | undefined): Promise<ReferenceNoise> {
    const refusal = (reason: string): MezzanineError =>
      new MezzanineError('SOURCE_UNSUPPORTED', `The reference noise "${path}" ${reason}.`, {
        remedy: 'Give the WAV file that the sound was made from, such as PN01.wav.',
      });
    if (audioStreams(await probeFile(path, 'reference noise', signal)).length === 0) throw refusal('has no sound');
    const output = ['-t', String(MAX_SECONDS + 1), ...soundOutput('0:a:0')];
    const outputs = await startRawOutputs(inputArguments(path), [output], { signal });
    const chunks: Uint8Array[] = [];
    try {
      const reader = outputs.readers[0]!;
      await listenTo(
        reader.read.bind(reader),
        (part: Float32Array): void => void chunks.push(new Uint8Array(part.slice().buffer)),
      );
      await outputs.tool.succeeded();
    } finally {
      outputs.close();
    }
    const samples = new Float32Array(new Uint8Array(Buffer.concat(chunks)).buffer);
    if (samples.length > MAX_SECONDS * ANALYSIS_RATE) throw refusal(`is longer than ${MAX_SECONDS} s`);
    if (samples.length < PIECE || samples.every((sample: number): boolean => sample === 0))
      throw refusal('is silent or under 20 ms');
    return new ReferenceNoise(samples);
  }

  /** How alike `heard` and the reference from sample `start` are, from 0 to 1. A microphone may invert the sound. */
  likeness(heard: Float32Array, start: number): number {
    let [product, heardPower, ownPower] = [0, 0, 0];
    for (let index = 0; index < heard.length; index++) {
      const own = this.samples[start + index] ?? 0;
      product += own * heard[index]!;
      heardPower += heard[index]! ** 2;
      ownPower += own ** 2;
    }
    return Math.abs(product) / Math.sqrt(heardPower * ownPower) || 0;
  }

  /** The sample at which the reference is most like one piece's length of sound. Signs alone are enough to tell. */
  bestPlaceFor(heard: Float32Array): number {
    const { signs } = this;
    const wanted = signWords(heard).filter((_: number, index: number): boolean => index % WORD === 0);
    let [best, bestMargin] = [0, 0];
    for (let start = 0; start + PIECE <= signs.length; start++) {
      let differences = 0;
      for (let word = 0; word < FIRST_WORDS; word++)
        differences += bitCount(signs[start + word * WORD]! ^ wanted[word]!);
      if (differences > MAX_EARLY_DIFFERENCES && differences < FIRST_WORDS * WORD - MAX_EARLY_DIFFERENCES) continue;
      for (let word = FIRST_WORDS; word < WORDS; word++)
        differences += bitCount(signs[start + word * WORD]! ^ wanted[word]!);
      const margin = Math.abs(differences - PIECE / 2);
      if (margin > bestMargin) [best, bestMargin] = [start, margin];
    }
    return best;
  }
}
