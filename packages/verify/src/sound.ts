/** Holds the noise, which stops at 8 kHz, and gives the beep eight samples a cycle. */
export const ANALYSIS_RATE = 24_000;
const CHUNK_SAMPLES = ANALYSIS_RATE / 2;

/** Gets the next samples. Their memory is used again after the call. */
export type SoundListener = (samples: Float32Array) => void;

/** The mean of however many channels there are. Unlike a downmix, this needs no layout. FFmpeg takes up to 64. */
const ALL_CHANNELS = `pan=mono|c0<${Array.from({ length: 64 }, (_: unknown, index: number): string => `c${index}`).join('+')}`;

/** FFmpeg's options for one mono track in which sample n plays at n / ANALYSIS_RATE, whatever its start and gaps. */
export function soundOutput(stream: string): string[] {
  const onTimeline = 'async=1:first_pts=0:min_comp=0.0001:min_hard_comp=0.005';
  return ['-map', stream, '-af', `${ALL_CHANNELS},aresample=${ANALYSIS_RATE}:${onTimeline}`, '-f', 'f32le'];
}

export async function listenTo(read: (target: Uint8Array) => Promise<number>, listener: SoundListener): Promise<void> {
  const samples = new Float32Array(CHUNK_SAMPLES);
  for (let count = CHUNK_SAMPLES; count === CHUNK_SAMPLES;) {
    count = Math.floor((await read(new Uint8Array(samples.buffer))) / samples.BYTES_PER_ELEMENT);
    listener(samples.subarray(0, count));
  }
}
