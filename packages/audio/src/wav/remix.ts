import type { Sound } from '../sound.js';
import type { WavSound } from './read-wav.js';

/** The side of each loudspeaker of a WAV's channel mask, from the lowest bit. The dash is the low-frequency one. */
const SIDES = 'LRC-LRLRCLRCLCRLCR';

const zeroOrOne = (inputs: number, chosen: number): number[] =>
  Array.from({ length: inputs }, (_: unknown, input: number): number => Number(input === chosen));

/** One side of a stereo downmix: its front channel, and the centre and surrounds 3 dB down. It cannot clip. */
function downmix({ channels, speakers }: WavSound, side: 'L' | 'R'): number[] {
  const gains = [...SIDES]
    .map((place: string, bit: number): number => (place !== side && place !== 'C' ? 0 : bit < 2 ? 1 : Math.SQRT1_2))
    .filter((_: number, bit: number): boolean => (speakers >>> bit) % 2 === 1)
    .slice(0, channels);
  const total = gains.reduce((sum: number, gain: number): number => sum + gain, 0);
  return gains.map((gain: number): number => gain / Math.max(1, total));
}

/** What output channel `output` takes from each channel of the WAV. */
function gainsFor(wav: WavSound, output: number, outputs: number): number[] {
  if (wav.channels === 1) return [Number(output < 2)];
  if (outputs === 1) return Array<number>(wav.channels).fill(1 / wav.channels);
  if (outputs === 2 && wav.speakers !== 0 && wav.channels > 2) return downmix(wav, output === 0 ? 'L' : 'R');
  return zeroOrOne(wav.channels, output);
}

/** A WAV with another number of channels. */
export function remixed(wav: WavSound, channels: number): Sound {
  if (wav.channels === channels) return wav;
  const matrix = Array.from({ length: channels }, (_: unknown, output: number): number[] =>
    gainsFor(wav, output, channels),
  );
  const read = async (start: number, count: number): Promise<Float32Array[]> => {
    const inputs = await wav.read(start, count);
    return matrix.map((gains: readonly number[]): Float32Array => {
      const output = new Float32Array(count);
      gains.forEach((gain: number, channel: number): void => {
        const input = inputs[channel]!;
        if (gain > 0) for (let i = 0; i < count; i++) output[i]! += gain * input[i]!;
      });
      return output;
    });
  };
  return { sampleRate: wav.sampleRate, channels, length: wav.length, read };
}
