import { greatest, least, mean, median, rounded } from '@wave-mezzanine/core';
import type { Drift, Limits } from '../playback-report.js';
import type { AvOffset, OffsetSample } from '../verify-report.js';

/** What keeps a measured offset from being the player's own, in milliseconds. All are 0 for a file. */
export interface Doubt {
  /** A flash's edge can be anywhere between two pictures. */
  readonly picture: number;
  /** A frame waits for the screen's next refresh, and its pixels take time to change. That only ever makes the sound seem early. */
  readonly screen: number;
  /** Of the camera's own offset, where that was taken off. */
  readonly calibration: number;
}

/** In milliseconds: how well a beep is timed. */
const BEEP_TIMING = 0.5;
const MIN_SAMPLES_FOR_DRIFT = 3;

/** WAVE's tolerances are for what is measured. Ours are for the player, which gets the benefit of the doubt. */
export function allowedOffsets(limits: Limits, { picture, screen, calibration }: Doubt): AvOffset['allowed'] {
  const [early, late] = limits.name === 'wave' ? [0, 0] : [picture + calibration + screen, picture + calibration];
  return { min: rounded(-limits.soundEarlyMs - early, 1), max: rounded(limits.soundLateMs + late, 1) };
}

/** The least-squares slope, and the most that errors of `error` ms in the samples could change it. */
function driftOf(samples: readonly OffsetSample[], error: number): Drift | null {
  if (samples.length < MIN_SAMPLES_FOR_DRIFT) return null;
  const middle = mean(samples.map(({ time }: OffsetSample): number => time));
  const average = (term: (minutes: number, offsetMs: number) => number): number =>
    mean(samples.map(({ time, offsetMs }: OffsetSample): number => term((time - middle) / 60, offsetMs)));
  const spread = average((minutes: number): number => minutes ** 2);
  return {
    msPerMinute: rounded(average((minutes: number, offsetMs: number): number => minutes * offsetMs) / spread, 1),
    uncertainty: rounded((error * average(Math.abs)) / spread, 1),
  };
}

export function offsetOf(samples: readonly OffsetSample[], limits: Limits, doubt: Doubt): AvOffset {
  const offsets = samples.map(({ offsetMs }: OffsetSample): number => offsetMs);
  return {
    min: least(offsets),
    median: rounded(median(offsets), 1),
    max: greatest(offsets),
    limit: Math.max(limits.soundEarlyMs, limits.soundLateMs),
    uncertainty: rounded(doubt.picture + doubt.screen + doubt.calibration, 1),
    allowed: allowedOffsets(limits, doubt),
    drift: driftOf(samples, BEEP_TIMING + (doubt.picture + doubt.screen) / 2),
    samples,
  };
}

export function offsetText(milliseconds: number): string {
  return `${Math.abs(milliseconds).toFixed(1)} ms ${milliseconds < 0 ? 'early' : 'late'}`;
}

export function allowedText({ allowed: { min, max } }: AvOffset): string {
  return `${-min} ms early to ${max} ms late`;
}
