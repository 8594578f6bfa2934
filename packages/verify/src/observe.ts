import { greatest, rounded } from '@wave-mezzanine/core';
import { ratioValue, type SourceInfo } from '@wave-mezzanine/media';
import type { SectionLog } from './frames/section-log.js';
import { Sections } from './frames/sections.js';
import { NoiseFollower, type NoiseRun } from './noise/noise-follower.js';
import { ReferenceNoise } from './noise/reference-noise.js';
import { scanFile, type TimedReading } from './scan.js';
import { type Flash, FlashFinder } from './sync/flashes.js';
import { type Onset, OnsetFinder } from './sync/onsets.js';
import type { VerifySettings } from './verify-options.js';
import { videoInputOf } from './video-input.js';

/** All that one pass through a file saw and heard. Times are in seconds. */
export interface Observations {
  readonly logs: readonly SectionLog[];
  readonly pictures: number;
  /** The content does not fill the picture, or the user said that it was filmed. */
  readonly recorded: boolean;
  /** The time between two pictures. 0 where each picture is a frame. */
  readonly pictureGap: number;
  readonly duration: number;
  readonly damagedAt: number | undefined;
  readonly playTime: number | undefined;
  readonly flashes: readonly Flash[];
  readonly onsets: readonly Onset[];
  readonly soundEnd: number;
  readonly noise: { readonly runs: readonly NoiseRun[]; readonly loopLength: number } | undefined;
}

export async function observe(source: SourceInfo, settings: VerifySettings): Promise<Observations> {
  const reference =
    settings.noise === undefined ? undefined : await ReferenceNoise.load(settings.noise, settings.signal);
  const follower = reference && new NoiseFollower(reference);
  const sections = new Sections(ratioValue(source.video.r_frame_rate) ?? source.picture.rate, settings.recording);
  const [flashFinder, onsetFinder] = [new FlashFinder(), new OnsetFinder()];
  let [pictures, lastTime, recorded] = [0, 0, settings.recording];
  let playTime: number | undefined;
  const onPicture = (reading: TimedReading): void => {
    flashFinder.add(reading, sections.add(reading));
    [pictures, lastTime, recorded] = [pictures + 1, reading.time, recorded || !reading.fillsPicture];
  };
  const onSound = (samples: Float32Array): void => {
    onsetFinder.add(samples);
    follower?.add(samples);
  };
  const onPlay = (time: number): void => void (playTime = time);
  const visitors = { onPicture, onSound: source.audio[0] && onSound, onPlay };
  const { damage } = await scanFile(videoInputOf(source), visitors, settings);

  const logs = sections.finish();
  const duration = rounded(logs.at(-1)?.endTime ?? lastTime + 1 / source.picture.rate, 6);
  const gaps = logs.map(({ cadence }: SectionLog): number => (cadence.exact ? 0 : 1 / cadence.pictureRate));
  const pictureGap = greatest([0, ...gaps]);
  return {
    logs,
    pictures,
    recorded,
    pictureGap,
    duration,
    damagedAt: damage || source.timeline.truncated ? Math.max(0, damage?.time ?? lastTime) : undefined,
    playTime,
    flashes: flashFinder.finish(duration, pictureGap),
    onsets: onsetFinder.finish(),
    soundEnd: onsetFinder.duration,
    noise: follower && { runs: follower.finish(), loopLength: reference.pieces },
  };
}
