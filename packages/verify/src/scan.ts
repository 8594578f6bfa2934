import { inputArguments, type JobControls, type Size, type SourceInfo } from '@wave-mezzanine/core';
import { PictureDecoding, pictureEstimate, uprightSize } from './decoding.js';
import { PictureReader, type Reading } from './picture/picture-reader.js';
import { closeUpView, type View, wholeView } from './picture/view.js';
import { listenTo, type SoundListener, soundOutput } from './sound.js';

export interface TimedReading extends Reading {
  /** In seconds from the start of the file. */
  readonly time: number;
  /** Whether the content fills the picture, as it does in a mezzanine or a re-encode. */
  readonly fillsPicture: boolean;
}

export interface ScanVisitors {
  /** Returning false ends the scan. */
  readonly onPicture: (reading: TimedReading) => boolean | void;
  /** Absent where the sound is not wanted. */
  readonly onSound?: SoundListener | undefined;
}

export type ScanOutcome = Pick<PictureDecoding, 'damage'>;

/** Smaller pictures are cheap to send whole. */
const MIN_CLOSE_UP_HEIGHT = 200;

/** Gives nothing, having visited nothing, where `trial` is set and the first picture is not a mezzanine's. */
async function scanWith(
  view: View,
  trial: boolean,
  [source, content]: readonly [SourceInfo, Size],
  { onPicture, onSound }: ScanVisitors,
  { signal, onProgress }: JobControls,
): Promise<ScanOutcome | undefined> {
  const { path } = source;
  const sound = onSound && source.audio.length > 0 ? soundOutput('0:a:0') : undefined;
  const decoding = await PictureDecoding.start({ ...view, input: inputArguments(path), path, sound, signal });
  // FFmpeg may send sound before the first picture, and blocks unless it is read.
  const held: Float32Array[] = [];
  let hear: SoundListener = (samples: Float32Array): void => void held.push(samples.slice());
  const listening =
    sound && listenTo(decoding.readSound.bind(decoding), (samples: Float32Array): void => hear(samples));
  try {
    const reader = new PictureReader(view, content);
    const estimate = pictureEstimate(source);
    for (let frames = 1; await decoding.read(view.bytes); frames++) {
      const reading = await reader.read();
      if (frames === 1) {
        if (trial && reader.placement !== 'full') return undefined;
        if (onSound) held.splice(0).forEach((hear = onSound));
      }
      const fillsPicture = reader.placement !== 'recorded';
      if (onPicture({ ...reading, time: decoding.time, fillsPicture }) === false) return decoding;
      onProgress?.({ frames, totalFrames: Math.max(frames, estimate) });
    }
    await listening;
    return decoding;
  } finally {
    decoding.close();
  }
}

/** Decodes a file, and reads the annotations of each picture. */
export async function scanFile(
  source: SourceInfo,
  visitors: ScanVisitors,
  controls: JobControls,
): Promise<ScanOutcome> {
  const size = uprightSize(source);
  const content = { width: Math.round(size.height * source.picture.displayAspect), height: size.height };
  const closeUp =
    Math.min(size.width, size.height) >= MIN_CLOSE_UP_HEIGHT &&
    (await scanWith(closeUpView(size, content), true, [source, content], visitors, controls));
  return closeUp || (await scanWith(wholeView(size), false, [source, content], visitors, controls))!;
}
