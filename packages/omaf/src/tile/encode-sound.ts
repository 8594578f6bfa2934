import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gain, syncBeeps } from '@wave-mezzanine/audio';
import { createSource, type JobControls, rateNumber } from '@wave-mezzanine/core';
import { encode, type EncoderAdapter } from '@wave-mezzanine/encoders';
import { cut } from '../stages/cut.js';
import { durationFor, type TileSource } from './tile-source.js';

/** `encode` needs a picture, which is then thrown away. */
const SPECK = { width: 16, height: 16 };
const ANY_PICTURE: EncoderAdapter = { name: 'MPEG-4', encoder: 'mpeg4', videoArguments: (): string[] => [] };
/** Leaves room for the beeps. */
const SOURCE_GAIN = 0.5;

/** Gives an MP4 file in the work folder with the sound as AAC, unless there would be only silence. */
export async function encodeSound(
  { clip, openSound }: TileSource,
  withBeeps: boolean,
  folder: string,
  { signal }: JobControls,
): Promise<string | undefined> {
  if (!openSound && !withBeeps) return undefined;
  const path = join(folder, 'sound.mp4');
  if (existsSync(path)) return path;
  const { frameRate, frameCount } = clip.format;
  const duration = durationFor(frameCount / rateNumber(frameRate), frameRate);
  const heard = (await openSound?.()) ?? createSource({ resolution: SPECK, frameRate, duration });
  const window = { ...SPECK, left: 0, top: 0 };
  const small = cut(heard, { window, within: SPECK, resolution: SPECK, pixelFormat: 'yuv420p' });
  const stream = withBeeps ? small.pipe(gain({ factor: SOURCE_GAIN }), syncBeeps()) : small;
  await encode(stream, path, { codec: ANY_PICTURE, signal });
  return path;
}
