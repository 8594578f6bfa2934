import type { JobControls, Size } from '@wave-mezzanine/core';
import { PictureDecoding } from './decoding.js';
import { PictureReader, type Reading } from './picture/picture-reader.js';
import { closeUpView, type View, wholeView } from './picture/view.js';
import { listenTo, type SoundListener, soundOutput } from './sound.js';
import type { VideoInput } from './video-input.js';

export interface TimedReading extends Reading {
  /** In seconds from the start of the file. */
  readonly time: number;
  /** Whether the content fills the picture, as it does in a mezzanine or a re-encode. */
  readonly fillsPicture: boolean;
}

export interface ScanVisitors {
  /** Returning false ends the scan. */
  readonly onPicture: (reading: TimedReading) => boolean | void;
  /** Absent where there is no sound, or it is not wanted. */
  readonly onSound?: SoundListener | undefined;
}

export type ScanOutcome = Pick<PictureDecoding, 'damage'>;

/** Smaller pictures are cheap to send whole. */
const MIN_CLOSE_UP_SIDE = 200;
/** A very long label makes modules that are too fine for a view which drops rows. */
const MIN_ROWS_A_MODULE = 2;

function likelyContent({ size: { height }, displayAspect }: VideoInput): Size {
  return { width: Math.round(height * displayAspect), height };
}

/** Gives nothing, having visited nothing, where `trial` is set and the first picture is not a mezzanine's. */
async function scanWith(
  view: View,
  trial: boolean,
  video: VideoInput,
  { onPicture, onSound }: ScanVisitors,
  { signal, onProgress }: JobControls,
): Promise<ScanOutcome | undefined> {
  const { path, input, pictureEstimate } = video;
  const sound = onSound && soundOutput('0:a:0');
  const decoding = await PictureDecoding.start({ ...view, input, path, sound, signal });
  // FFmpeg may send sound before the first picture, and blocks unless it is read.
  const held: Float32Array[] = [];
  let hear: SoundListener = (samples: Float32Array): void => void held.push(samples.slice());
  const listening =
    sound && listenTo(decoding.readSound.bind(decoding), (samples: Float32Array): void => hear(samples));
  try {
    const reader = new PictureReader(view, likelyContent(video));
    for (let frames = 1; await decoding.read(view.bytes); frames++) {
      const reading = await reader.read();
      if (frames === 1) {
        const tooCoarse = view.qr.scale < 1 && reader.rowsAModule < MIN_ROWS_A_MODULE;
        if (trial && (reader.placement !== 'full' || tooCoarse)) return undefined;
        if (onSound) held.splice(0).forEach((hear = onSound));
      }
      const fillsPicture = reader.placement !== 'recorded';
      if (onPicture({ ...reading, time: decoding.time, fillsPicture }) === false) return decoding;
      onProgress?.({ frames, totalFrames: Math.max(frames, pictureEstimate) });
    }
    await listening;
    return decoding;
  } finally {
    decoding.close();
  }
}

/** Decodes a file, and reads the annotations of each picture. */
export async function scanFile(video: VideoInput, visitors: ScanVisitors, controls: JobControls): Promise<ScanOutcome> {
  const { size } = video;
  const closeUp =
    Math.min(size.width, size.height) >= MIN_CLOSE_UP_SIDE &&
    (await scanWith(closeUpView(size, likelyContent(video)), true, video, visitors, controls));
  return closeUp || (await scanWith(wholeView(size), false, video, visitors, controls))!;
}
