import { counted, greatest, type JobControls, mean, median, MezzanineError, rounded } from '@wave-mezzanine/core';
import { askAhead, damagedSource, inspectSource, statInput } from '@wave-mezzanine/media';
import { PictureDecoding } from '../decoding.js';
import { USUAL_REFRESH_RATE } from '../frames/refresh.js';
import { listenTo, soundOutput } from '../sound.js';
import { type Onset, OnsetFinder } from '../sync/onsets.js';
import type { Crossing } from '../sync/pulses.js';
import type { Calibration } from '../playback-report.js';
import { type VideoInput, videoInputOf } from '../video-input.js';
import { flashStarts, ROWS } from './flashes.js';

const MIN_PAIRS = 3;
/** In seconds: beyond this, a beep is nearer to the next flash. */
const REACH = 0.5;
/** In seconds: the clip's flashes are a second apart, to within a frame at its lowest rate. */
const EVEN_WITHIN = 0.1;
/** Old versions of FFmpeg do not scale to fewer. */
const COLUMNS = 8;

async function watch(
  video: VideoInput,
  { signal, onProgress }: JobControls,
): Promise<{ flashes: Crossing[]; onsets: Onset[] }> {
  const decoding = await PictureDecoding.start({
    ...video,
    size: { width: COLUMNS, height: ROWS },
    scaling: ':flags=area',
    filters: 'format=gray',
    sound: soundOutput(video.soundStream ?? '0:a:0'),
    signal,
  });
  const finder = new OnsetFinder();
  const listening = listenTo(decoding.readSound.bind(decoding), finder.add.bind(finder));
  const [picture, levels, times]: [Uint8Array, number[], number[]] = [new Uint8Array(COLUMNS * ROWS), [], []];
  try {
    while (await decoding.read(picture)) {
      for (let row = 0; row < ROWS; row++) levels.push(mean([...picture.subarray(row * COLUMNS, (row + 1) * COLUMNS)]));
      const frames = times.push(decoding.time);
      onProgress?.({ frames, totalFrames: Math.max(frames, video.pictureEstimate) });
    }
    await listening;
  } finally {
    decoding.close();
  }
  if (decoding.damage) throw damagedSource(video.path, decoding.damage.time, decoding.damage.log);
  return { flashes: flashStarts(levels, times), onsets: finder.finish() };
}

/** From each flash to the first of the loud sounds near it, in seconds. What follows that is its echo. */
function offsetsOf(flashes: readonly Crossing[], onsets: readonly Onset[]): number[] {
  return flashes.flatMap(({ likely }: Crossing): number[] => {
    const near = onsets.filter(({ time }: Onset): boolean => Math.abs(time - likely) < REACH);
    const loudest = greatest(near.map(({ level }: Onset): number => level));
    const beep = near.find(({ level }: Onset): boolean => level > loudest / 2);
    return beep ? [beep.time - likely] : [];
  });
}

/**
 * Measures a camera's own A/V offset, from its recording of the clip that `writeCalibrationClip` makes. It throws where
 * too few flashes and beeps agree.
 *
 * @example
 * const calibration = await measureCalibration('calibration.mov');
 * await verify('camera.mov', { calibration });
 */
export async function measureCalibration(path: string, controls: JobControls = {}): Promise<Calibration> {
  const refusal = (reason: string): MezzanineError =>
    new MezzanineError('SOURCE_UNSUPPORTED', `The calibration recording "${path}" ${reason}.`, {
      remedy: 'Film the clip that "mezzanine calibration" makes, with its sound, for ten seconds or more.',
    });
  await statInput(path, 'calibration recording');
  askAhead();
  const source = await inspectSource(path, controls.signal);
  if (source.audio.length === 0) throw refusal('has no sound');
  const { flashes, onsets } = await watch(videoInputOf(source), controls);
  const intervals = flashes
    .slice(1)
    .map(({ likely }: Crossing, index: number): number => likely - flashes[index]!.likely);
  if (!(Math.abs(median(intervals) - 1) < EVEN_WITHIN)) throw refusal('does not show a flash each second');

  const gap = median(flashes.map((flash: Crossing): number => flash.gap));
  const offsets = offsetsOf(flashes, onsets);
  const usual = median(offsets);
  const agreeing = offsets.filter(
    (offset: number): boolean => Math.abs(offset - usual) <= gap + 1 / USUAL_REFRESH_RATE,
  );
  if (agreeing.length < Math.max(MIN_PAIRS, flashes.length / 2))
    throw refusal(
      `has ${counted(flashes.length, 'flash', 'flashes')}, but only ${agreeing.length} with a beep in step`,
    );
  return {
    path,
    offsetMs: rounded(1000 * mean(agreeing), 1),
    uncertaintyMs: rounded((1000 * gap) / 2, 1),
    pairs: agreeing.length,
  };
}
