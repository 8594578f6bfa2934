import { rounded } from '@wave-mezzanine/core';
import { inputArguments, startRawOutputs } from '@wave-mezzanine/media';
import type { Findings } from '../findings.js';
import { limitsFor } from '../limits.js';
import { judgeNoise } from '../noise/judge-noise.js';
import { NoiseFollower } from '../noise/noise-follower.js';
import { ReferenceNoise } from '../noise/reference-noise.js';
import { ANALYSIS_RATE, listenTo, soundOutput } from '../sound.js';
import type { VerifySettings } from '../verify-options.js';
import type { VerifyReport } from '../verify-report.js';

/** The report of a representation whose pictures, if it has any, have not been read. */
export function blankReport(
  duration: number,
  { limits, maxAvOffset, reader }: VerifySettings,
): Omit<VerifyReport, 'path' | 'ok'> {
  return {
    ...{ kind: 'file', duration: rounded(duration, 6), limits: limitsFor(limits, maxAvOffset), reader },
    frames: { expected: 0, seen: 0, skipped: 0, missing: [], repeated: [], outOfOrder: [], unreadable: [] },
    ...{ avOffsetMs: null, noise: null, metadataPath: null, startUp: null, refreshRate: null, calibration: null },
    ...{
      checked: [],
      unchecked: [],
      sections: [],
      switches: [],
      splices: [],
      stalls: [],
      faults: [],
      tolerated: [],
      notes: [],
    },
  };
}

/** Decodes a track that has only sound, and follows the reference noise through it where there is one. */
export async function soundReport(
  path: string,
  duration: number,
  settings: VerifySettings,
): Promise<Omit<VerifyReport, 'path' | 'ok'>> {
  const { signal } = settings;
  const blank = blankReport(duration, settings);
  const findings: Findings = { faults: [], tolerated: [], unchecked: [], notes: new Set() };
  const reference = settings.noise === undefined ? undefined : await ReferenceNoise.load(settings.noise, signal);
  const follower = reference && new NoiseFollower(reference);
  const outputs = await startRawOutputs(inputArguments(path), [soundOutput('0:a:0')], { signal });
  let soundEnd = 0;
  try {
    const reader = outputs.readers[0]!;
    await listenTo(reader.read.bind(reader), (samples: Float32Array): void => {
      soundEnd += samples.length / ANALYSIS_RATE;
      follower?.add(samples);
    });
    const failure = await outputs.tool.ended;
    if (failure && failure.code !== 'FFMPEG_FAILED') throw failure;
    if (failure || outputs.tool.log.length > 0)
      findings.faults.push({ kind: 'damaged', message: 'the sound does not decode without errors' });
  } finally {
    outputs.close();
  }
  if (!follower)
    return {
      ...blank,
      faults: findings.faults,
      unchecked: [{ check: 'noise', reason: 'no reference noise was given' }],
    };
  const context = {
    loopLength: reference.pieces,
    pictureEnd: duration,
    soundEnd,
    recorded: false,
    limits: blank.limits,
  };
  const noise = judgeNoise(follower.finish(), context, findings);
  return { ...blank, noise, checked: ['noise'], faults: findings.faults, tolerated: findings.tolerated };
}
