import { clockText, counted, LIMITS } from '@wave-mezzanine/core';
import type { SourceInfo } from '@wave-mezzanine/media';
import { z } from 'zod';
import type { Findings } from './findings.js';
import { judgeFrames } from './frames/judge-frames.js';
import { USUAL_REFRESH_RATE } from './frames/refresh.js';
import { limitsFor } from './limits.js';
import { checkProperties, type StatedMetadata } from './metadata-check.js';
import { judgeNoise } from './noise/judge-noise.js';
import type { Observations } from './observe.js';
import { bitPatternIsReliable } from './picture/bit-pattern-reader.js';
import { judgeSync } from './sync/judge-sync.js';
import type { Onset } from './sync/onsets.js';
import type { VerifySettings } from './verify-options.js';
import type { Calibration, Limits } from './playback-report.js';
import type { AvOffset, VerifyReport } from './verify-report.js';
import { videoInputOf } from './video-input.js';

export interface Case {
  readonly source: SourceInfo;
  readonly stated: StatedMetadata | undefined;
  readonly calibration: Calibration | null;
  readonly settings: VerifySettings;
  readonly seen: Observations;
}

type Frames = ReturnType<typeof judgeFrames>;
export type Measurements = Omit<VerifyReport, 'path' | 'ok' | 'checked' | 'tolerated' | keyof Findings>;

/** In milliseconds: WAVE's observation framework warns of a camera that is off by more, and refuses one at five times. */
const USUAL_CAMERA_OFFSET = 40;

/** In milliseconds: how long an LCD takes to get halfway to white. */
const PIXEL_RESPONSE = 5;

function offsetIn(
  { source, calibration, settings, seen }: Case,
  { sections, refreshRate }: Frames,
  limits: Limits,
  findings: Findings,
): AvOffset | null {
  const skip = (reason: string): null => {
    findings.unchecked.push({ check: 'av-sync', reason });
    return null;
  };
  if (source.audio.length === 0) {
    findings.notes.add('There is no sound, so only the picture was checked.');
    return skip('no sound track');
  }
  if (!settings.avSync) return skip('turned off');
  if (sections.length === 0) return skip('no annotations');

  const camera = calibration?.offsetMs ?? 0;
  if (Math.abs(camera) > USUAL_CAMERA_OFFSET)
    findings.notes.add("The camera's own offset is over 40 ms, which WAVE warns of. Over 200 ms, WAVE refuses it.");
  const onsets = seen.onsets.map((onset: Onset): Onset => ({ ...onset, time: onset.time - camera / 1000 }));
  const doubt = {
    picture: 1000 * seen.pictureGap,
    screen: seen.pictureGap > 0 ? 1000 / (refreshRate?.hertz ?? USUAL_REFRESH_RATE) + PIXEL_RESPONSE : 0,
    calibration: calibration?.uncertaintyMs ?? 0,
  };
  const [soundEnd, playsNoise] = [seen.soundEnd - camera / 1000, seen.noise !== undefined];
  const offset = judgeSync({ flashes: seen.flashes, onsets, sections, soundEnd, playsNoise, limits, doubt }, findings);
  if (offset && offset.median > limits.soundEarlyMs && offset.median <= limits.soundLateMs) {
    findings.notes.add(
      "WAVE's specification allows sound this late, but its observation framework may not: see the manual on WAVE's limits.",
    );
  }
  return offset;
}

function framesIn({ source, stated, settings, seen }: Case, limits: Limits, findings: Findings): Frames {
  const context = {
    recorded: seen.recorded,
    fromFirstFrame: limits.name === 'wave',
    refreshRate: settings.refreshRate,
    playTime: seen.playTime,
    statedFrameCount: z.int().min(1).max(LIMITS.maxFrames).safeParse(stated?.properties['frame_count']).data,
    bitPatternIsReliable: bitPatternIsReliable(videoInputOf(source).size),
  };
  const result = judgeFrames(seen.logs, context, findings);
  const { sections, frames, startUp } = result;
  const { faults, unchecked } = findings;
  if (sections.length === 0) {
    faults.push({ kind: 'no-annotations', message: 'no WAVE QR code or bit pattern could be read' });
    unchecked.push({ check: 'frames', reason: 'no annotations' });
    return result;
  }
  if (frames.skipped > 0)
    unchecked.push({ check: 'every-frame', reason: `${counted(frames.skipped, 'frame')} fell between pictures` });
  if (limits.name === 'wave' && seen.recorded && !sections.at(-1)!.endIndicator)
    unchecked.push({ check: 'last-frame', reason: 'no red end frame' });
  if (limits.startUpMs === null || !seen.recorded) return result;
  if (startUp?.from !== 'play') unchecked.push({ check: 'start-up', reason: 'no "play" from the test runner' });
  else if (startUp.delayMs > limits.startUpMs)
    faults.push({ kind: 'start-up', message: `playback took ${startUp.delayMs} ms to start`, time: seen.playTime });
  return result;
}

/** Turns what was seen and heard into measurements, and adds what is wrong to `findings`. */
export function judge(examined: Case, findings: Findings): Measurements {
  const { source, stated, calibration, settings, seen } = examined;
  const { logs, pictures, duration, damagedAt: time, noise } = seen;
  const limits = limitsFor(settings.limits, settings.maxAvOffset);
  if (time !== undefined)
    findings.faults.push({
      kind: 'damaged',
      message: `the file is truncated or damaged near ${clockText(time)}`,
      time,
    });
  const frames = framesIn(examined, limits, findings);
  if (stated) checkProperties(stated, source, { pictures, section: frames.sections[0], log: logs[0] }, findings);
  return {
    kind: seen.recorded || seen.pictureGap > 0 ? 'recording' : 'file',
    duration,
    ...frames,
    avOffsetMs: offsetIn(examined, frames, limits, findings),
    noise: noise ? judgeNoise(noise.runs, { ...seen, ...noise, pictureEnd: duration, limits }, findings) : null,
    metadataPath: stated?.path ?? null,
    limits,
    reader: settings.reader,
    calibration,
  };
}
