import { addTone, BEEP } from '@wave-mezzanine/audio';
import {
  type AudioChunk,
  createFormat,
  createSource,
  invalidOption,
  type JobControls,
  type Painter,
  rateFraction,
  rateText,
  type ShapeOptions,
  type SourceHandler,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { encode, type EncodeResult } from '@wave-mezzanine/encoders';

/** What `writeCalibrationClip` can be told. */
export interface CalibrationClipOptions extends Omit<ShapeOptions, 'duration'>, JobControls {}

// These follow from how WAVE's observation framework reads a recording of the clip.
const EVENTS = 60;
const FLASH_SECONDS = 1 / 15;
export const MAX_FLASH_SECONDS = 0.1;
/** It takes sounds that are 0.9 s apart or less for one beep. */
const MIN_SILENCE_SECONDS = 0.905;
const MIN_BEEP_SECONDS = 0.025;
/** Loud, since the framework measures each beep against the loudest sound in the room. */
const PEAK = 0.7;

function eventsOf({ frameRate }: StreamFormat): SourceHandler {
  const rate = rateFraction(frameRate).valueOf();
  const flashFrames = Math.round(rate * FLASH_SECONDS);
  const duration = Math.min(flashFrames / rate, Math.floor(rate) / rate - MIN_SILENCE_SECONDS);
  if (flashFrames / rate >= MAX_FLASH_SECONDS || duration < MIN_BEEP_SECONDS)
    throw invalidOption('the calibration clip', 'a usual frame rate above 10, such as 25 or 30,', rateText(frameRate));
  /** The first frame of the flash that a frame belongs to. */
  const flashAt = (index: number): number | undefined => {
    const second = Math.round(index / rate);
    const first = Math.round(second * rate);
    return second >= 1 && second <= EVENTS && index >= first && index < first + flashFrames ? first : undefined;
  };
  // A tone has whole cycles around its centre, so only such a length starts with the flash.
  const wholeCycles = Math.floor(duration * BEEP.hertz) / BEEP.hertz;
  return {
    video(painter: Painter, { index }: VideoFrame): void {
      if (flashAt(index) !== undefined) painter.fill('white');
    },
    audio(channels: readonly Float32Array[], chunk: AudioChunk): void {
      const first = flashAt(chunk.index);
      if (first === undefined) return;
      const centre = first / rate + wholeCycles / 2;
      addTone(channels, chunk, { hertz: BEEP.hertz, peak: PEAK, centre, duration: wholeCycles });
    },
  };
}

/**
 * Writes the clip that a lab films to find its camera's own A/V offset: 62 s of black and silence, with a white flash
 * and a beep that start together on each second from 1 to 60. WAVE's observation framework can read it too.
 *
 * @example
 * await writeCalibrationClip('calibration.mp4', { resolution: '1280x720', frameRate: 50 });
 */
export async function writeCalibrationClip(
  output: string,
  options: CalibrationClipOptions = {},
): Promise<EncodeResult> {
  const { resolution, frameRate, signal, onProgress, onNotice } = options;
  const shape = { resolution, frameRate, duration: EVENTS + 2 };
  const events = eventsOf(createFormat(shape));
  return encode(
    createSource(shape, (): SourceHandler => events),
    output,
    { signal, onProgress, onNotice },
  );
}
