import { decodeWav } from '@wave-mezzanine/audio';
import type { Speech } from './speech-engine.js';

/** The speech in a WAV that an engine wrote. */
export async function speechOfWav(bytes: Buffer): Promise<Speech> {
  const wav = await decodeWav(bytes, 'its output');
  return { samples: (await wav.read(0, wav.length))[0]!, sampleRate: wav.sampleRate };
}
