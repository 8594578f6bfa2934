import type { JobControls, Size } from '@wave-mezzanine/core';
import { PictureDecoding } from './decoding.js';
import { PictureReader } from './picture/picture-reader.js';
import { showsPlayAction } from './picture/play-signal.js';
import type { Reading } from './picture/reading.js';
import { asZbarReads } from './picture/zbar-reading.js';
import { closeUpView, displayedView, type View, wholeView } from './picture/view.js';
import { listenTo, type SoundListener, soundOutput } from './sound.js';
import type { VerifyOptions } from './verify-options.js';
import { likelyContent, type VideoInput } from './video-input.js';

export interface TimedReading extends Reading {
  /** In seconds from the start of the file. */
  readonly time: number;
  /** Whether the content fills the picture, as it does in a mezzanine or a re-encode. */
  readonly fillsPicture: boolean;
  /** Of the picture as it is coded, which can change in mid-stream. */
  readonly size: Size;
}

export interface ScanOptions extends JobControls {
  readonly reader?: VerifyOptions['reader'];
}

export interface ScanVisitors {
  /** Returning false ends the scan. */
  readonly onPicture: (reading: TimedReading) => boolean | void;
  /** Absent where there is no sound, or it is not wanted. */
  readonly onSound?: SoundListener | undefined;
  /** Gets the time at which WAVE's test runner is first seen to say "play", if that is before the content moves. */
  readonly onPlay?: ((time: number) => void) | undefined;
}

export type ScanOutcome = Pick<PictureDecoding, 'damage'>;

/** Smaller pictures are cheap to send whole. */
const MIN_CLOSE_UP_SIDE = 200;
/** A very long label makes modules that are too fine for a view which drops rows. */
const MIN_ROWS_A_MODULE = 2;

/** Gives nothing, having visited nothing, where `trial` is set and the first picture is not a mezzanine's. */
async function scanWith(
  view: View,
  trial: boolean,
  video: VideoInput,
  { onPicture, onSound, onPlay }: ScanVisitors,
  { signal, onProgress, reader: readerName }: ScanOptions,
): Promise<ScanOutcome | undefined> {
  const { path, input, pictureStream, soundStream = '0:a:0', upright, pictureEstimate } = video;
  const sound = onSound && soundOutput(soundStream);
  const decoding = await PictureDecoding.start({ ...view, input, pictureStream, upright, path, sound, signal });
  // FFmpeg may send sound before the first picture, and blocks unless it is read.
  const held: Float32Array[] = [];
  let hear: SoundListener = (samples: Float32Array): void => void held.push(samples.slice());
  const listening =
    sound && listenTo(decoding.readSound.bind(decoding), (samples: Float32Array): void => hear(samples));
  try {
    const reader = new PictureReader(view, likelyContent(video));
    let firstNumber: number | undefined;
    for (let frames = 1; await decoding.read(view.bytes); frames++) {
      let reading = await reader.read();
      if (frames === 1) {
        const tooCoarse = view.qr.scale < 1 && reader.rowsAModule < MIN_ROWS_A_MODULE;
        if (trial && (reader.placement !== 'full' || tooCoarse)) return undefined;
        if (onSound) held.splice(0).forEach((hear = onSound));
      }
      const { time, codedSize: size } = decoding;
      const number = reading.codes[0]?.number ?? reading.bits?.number;
      if (number !== undefined && number !== (firstNumber ??= number)) onPlay = undefined;
      if (onPlay && reader.placement !== 'full' && (await showsPlayAction(view.qr))) {
        // What is there from the first picture on came at a time that nobody saw.
        if (frames > 1) onPlay(time);
        onPlay = undefined;
      }
      if (readerName === 'zbar') reading = await asZbarReads(reading, view.qr, reader);
      if (onPicture({ ...reading, time, size, fillsPicture: reader.placement !== 'recorded' }) === false)
        return decoding;
      onProgress?.({ frames, totalFrames: Math.max(frames, pictureEstimate) });
    }
    await listening;
    return decoding;
  } finally {
    decoding.close();
  }
}

/** Decodes a file, and reads the annotations of each picture. */
export async function scanFile(video: VideoInput, visitors: ScanVisitors, controls: ScanOptions): Promise<ScanOutcome> {
  const { size, displayAspect } = video;
  if (controls.reader === 'zbar')
    return (await scanWith(displayedView(size, displayAspect), false, video, visitors, controls))!;
  const closeUp =
    Math.min(size.width, size.height) >= MIN_CLOSE_UP_SIDE &&
    (await scanWith(closeUpView(size, likelyContent(video)), true, video, visitors, controls));
  return closeUp || (await scanWith(wholeView(size), false, video, visitors, controls))!;
}
