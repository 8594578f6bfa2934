import { clockText, greatest, type JobControls, LIMITS, parseOptions, rounded } from '@wave-mezzanine/core';
import { inspectSource, ratioValue, type SourceInfo, statInput } from '@wave-mezzanine/media';
import { prepareQrReader } from '@wave-mezzanine/overlays';
import { z } from 'zod';
import type { Findings } from './findings.js';
import { judgeSection, totalTally } from './frames/judge-section.js';
import type { SectionLog } from './frames/section-log.js';
import { Sections } from './frames/sections.js';
import { checkMd5, checkProperties, readStatedMetadata, type StatedMetadata } from './metadata-check.js';
import { judgeNoise } from './noise/judge-noise.js';
import { NoiseFollower } from './noise/noise-follower.js';
import { ReferenceNoise } from './noise/reference-noise.js';
import { bitPatternIsReliable } from './picture/bit-pattern-reader.js';
import { scanFile, type TimedReading } from './scan.js';
import { BeepFinder } from './sync/beeps.js';
import { FlashFinder } from './sync/flashes.js';
import { judgeSync } from './sync/judge-sync.js';
import { together } from './together.js';
import type { Fault, Section, VerifyReport } from './verify-report.js';
import { videoInputOf } from './video-input.js';

/** What `verify` can be told. */
export interface VerifyOptions extends JobControls {
  /** The most that a beep may be from its flash, in milliseconds. Default: 10. */
  readonly maxAvOffset?: number | undefined;
  /** A file of reference noise, such as `PN01.wav`, that the sound should play. */
  readonly noise?: string | undefined;
  /** Treats the file as a recording even where the content fills its picture at the content's own rate. */
  readonly recording?: boolean | undefined;
}

export const verifySchema = z.object({
  maxAvOffset: z.number().min(0).default(10),
  noise: z.string().optional(),
  recording: z.boolean().default(false),
});

async function examine(
  source: SourceInfo,
  stated: StatedMetadata | undefined,
  options: VerifyOptions & z.output<typeof verifySchema>,
  findings: Findings,
): Promise<Omit<VerifyReport, 'path' | 'ok' | 'faults' | 'notes'>> {
  const { faults, notes } = findings;
  const reference = options.noise === undefined ? undefined : await ReferenceNoise.load(options.noise, options.signal);
  const follower = reference && new NoiseFollower(reference);
  const splitter = new Sections(ratioValue(source.video.r_frame_rate) ?? source.picture.rate, options.recording);
  const [flashFinder, beepFinder] = [new FlashFinder(), new BeepFinder()];
  let [pictures, lastTime, recorded] = [0, 0, options.recording];
  const onPicture = (reading: TimedReading): void => {
    flashFinder.add(reading, splitter.add(reading));
    [pictures, lastTime, recorded] = [pictures + 1, reading.time, recorded || !reading.fillsPicture];
  };
  const onSound = (samples: Float32Array): void => {
    beepFinder.add(samples);
    follower?.add(samples);
  };
  const video = videoInputOf(source);
  const { damage } = await scanFile(video, { onPicture, onSound: source.audio[0] && onSound }, options);

  const logs = splitter.finish();
  const duration = rounded(logs.at(-1)?.endTime ?? lastTime + 1 / source.picture.rate, 6);
  if (damage ?? source.timeline.truncated) {
    const time = Math.max(0, damage?.time ?? lastTime);
    faults.push({ kind: 'damaged', message: `the file is truncated or damaged near ${clockText(time)}`, time });
  }
  if (logs.length === 0)
    faults.push({ kind: 'no-annotations', message: 'no WAVE QR code or bit pattern could be read' });
  const context = {
    whole: logs.length === 1 && !recorded,
    statedFrameCount: z.int().min(1).max(LIMITS.maxFrames).safeParse(stated?.properties['frame_count']).data,
    bitPatternIsReliable: bitPatternIsReliable(video.size),
  };
  const sections = logs.map((log: SectionLog): Section => judgeSection(log, context, findings));
  if (stated) checkProperties(stated, source, { pictures, section: sections[0], log: logs[0] }, findings);

  const pictureGaps = logs.map(({ cadence }: SectionLog): number => (cadence.exact ? 0 : 1000 / cadence.pictureRate));
  const uncertainty = rounded(greatest([0, ...pictureGaps]), 1);
  const evidence = {
    flashes: flashFinder.finish(),
    beeps: beepFinder.finish(),
    soundEnd: beepFinder.duration,
    pictureEnd: duration,
    limit: options.maxAvOffset,
    uncertainty,
  };
  if (source.audio.length === 0) notes.add('There is no sound, so only the picture was checked.');
  return {
    kind: recorded || uncertainty > 0 ? 'recording' : 'file',
    duration,
    frames: totalTally(sections),
    avOffsetMs: source.audio.length > 0 && logs.length > 0 ? judgeSync(evidence, findings) : null,
    noise: follower
      ? judgeNoise(follower.finish(), { ...evidence, loopLength: reference.pieces, recorded }, findings)
      : null,
    metadataPath: stated?.path ?? null,
    sections,
  };
}

/**
 * Reads the annotations of a mezzanine, a re-encode of one or a recording of one, and reports what is wrong with
 * it. A fault is part of the report. It throws only where the file cannot be examined.
 *
 * @example
 * const { ok, frames, avOffsetMs } = await verify('out/demo.mp4');
 */
export async function verify(path: string, options: VerifyOptions = {}): Promise<VerifyReport> {
  const settings = parseOptions('verify', verifySchema, options);
  await statInput(path, 'video');
  prepareQrReader();
  const source = await inspectSource(path, options.signal);
  const findings: Findings = { faults: [], notes: new Set() };
  const stated = await readStatedMetadata(path, findings);
  const result = await together(
    options.signal,
    (signal: AbortSignal): [ReturnType<typeof examine>, Promise<void> | undefined] => [
      examine(source, stated, { ...options, ...settings, signal }, findings),
      stated && checkMd5(path, stated, signal, findings),
    ],
  );
  const faults = findings.faults
    .map((fault: Fault): Fault => (fault.time === undefined ? fault : { ...fault, time: rounded(fault.time, 6) }))
    .sort((a: Fault, b: Fault): number => (a.time ?? -1) - (b.time ?? -1));
  return { path, ok: faults.length === 0, ...result[0], faults, notes: [...findings.notes] };
}
