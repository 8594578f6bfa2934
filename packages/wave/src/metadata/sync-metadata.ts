import { FLASH_FRAMES, type StreamFormat, type SyncEvent, syncSchedule, timeOfFrame } from '@wave-mezzanine/core';
import { Float, pythonJson } from './python-json.js';

/** The text of `STEM_avsync.json`. Its rate and times are the file's true ones. */
export function syncMetadataJson(format: StreamFormat, windowLength: number): string {
  const { frameRate, frameCount } = format;
  const flashSeconds = new Float(timeOfFrame(FLASH_FRAMES, frameRate).valueOf());
  return pythonJson({
    size: [1, 1],
    fps: new Float(frameRate.numerator / frameRate.denominator),
    durationSecs: timeOfFrame(frameCount, frameRate).ceil().valueOf(),
    patternWindowLength: windowLength,
    eventCentreTimes: syncSchedule(format, windowLength).map((event: SyncEvent): Float => new Float(event.centre)),
    approxBeepDurationSecs: flashSeconds,
    approxFlashDurationSecs: flashSeconds,
  });
}
