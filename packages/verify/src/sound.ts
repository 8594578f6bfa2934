/** Holds the noise, which stops at 8 kHz, and gives the beep eight samples a cycle. */
export const ANALYSIS_RATE = 24_000;
const CHUNK_SAMPLES = ANALYSIS_RATE / 2;
/** Rounded times can be this far out with no sample missing. */
const ROUNDING_SAMPLES = 2;

/** Gets the next samples. Their memory is used again after the call. */
export type SoundListener = (samples: Float32Array) => void;

/** Unlike a downmix, a sum needs no layout. FFmpeg takes up to 64 channels. */
const sumAt = (gain: number): string =>
  Array.from({ length: 64 }, (_: unknown, index: number): string => `${gain}*c${index}`).join('+');
const MEAN_AND_HALF_SUM = `pan=stereo|c0<${sumAt(1)}|c1=${sumAt(0.5)}`;
/** Mono as it is, and else half the sum, so that a beep keeps its level where silent channels come or go. */
const LOUDER = 'if(gt(abs(val(0)),abs(val(1))),val(0),val(1))';

/**
 * FFmpeg's options for one mono track, which `listenTo` reads. FFmpeg rebuilds its filters where the channels or the
 * sample rate change, and they forget how far they had come. So each sample is sent with its time.
 */
export function soundOutput(stream: string): string[] {
  const gapless = `aresample=${ANALYSIS_RATE}:async=1:min_comp=0.0001:min_hard_comp=0.005`;
  return ['-map', stream, '-af', `${MEAN_AND_HALF_SUM},${gapless},aeval='${LOUDER}|t':c=stereo`, '-f', 'f64le'];
}

/** Gives the sound so that sample n plays at n / ANALYSIS_RATE, whatever its start and gaps. */
export async function listenTo(read: (target: Uint8Array) => Promise<number>, listener: SoundListener): Promise<void> {
  const pairs = new Float64Array(2 * CHUNK_SAMPLES);
  const samples = new Float32Array(CHUNK_SAMPLES);
  let next = 0;
  const add = (sample: number): void => {
    samples[next++ % CHUNK_SAMPLES] = sample;
    if (next % CHUNK_SAMPLES === 0) listener(samples);
  };
  for (let count = CHUNK_SAMPLES; count === CHUNK_SAMPLES;) {
    count = Math.floor((await read(new Uint8Array(pairs.buffer))) / (2 * pairs.BYTES_PER_ELEMENT));
    for (let index = 0; index < count; index++) {
      const place = Math.round(pairs[2 * index + 1]! * ANALYSIS_RATE);
      const slack = next === 0 ? 0 : ROUNDING_SAMPLES;
      if (place < next - slack) continue;
      if (place > next + slack) while (next < place) add(0);
      add(pairs[2 * index]!);
    }
  }
  listener(samples.subarray(0, next % CHUNK_SAMPLES));
}
