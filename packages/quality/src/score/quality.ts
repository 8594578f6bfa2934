import { counted, type JobControls, numbersIn, parseOptions, rounded, spansText } from '@wave-mezzanine/core';
import { findLibvmaf } from '@wave-mezzanine/media';
import { withReportFile } from '@wave-mezzanine/report';
import { z } from 'zod';
import { qualityPage } from './quality-page.js';
import { type FrameIdentities, type FrameIdentity, readFrameNumbers } from './frame-numbers.js';
import { libvmafMeasurer, loadModel, MIN_MS_SSIM_SIDE, MIN_VMAF_SIDE, type Model } from './libvmaf.js';
import { measure, type Measurer, type Scores, type SendPair } from './measuring.js';
import { openVideo, parseRawFormat, type RawOptions, type ScoredVideo } from './open-video.js';
import { type PicturePair, planPairs } from './pair-plan.js';
import { PictureSource } from './picture-source.js';
import { plainMeasurer } from './plain-metrics.js';
import { eachMetric, pool } from './pooling.js';
import type { FrameQuality, Metrics, Pairing, QualityReport } from './quality-report.js';

/** What `quality` can be told. */
export interface QualityOptions extends RawOptions, JobControls {
  /** `default`, `phone`, `4k`, or the path of a model in libvmaf's JSON format. Default: `default`. */
  readonly model?: string | undefined;
  /** Writes a self-contained HTML page here. */
  readonly report?: string | undefined;
}

export const qualitySchema = z.object({ model: z.string().default('default'), report: z.string().optional() });

type Videos = readonly [reference: ScoredVideo, distorted: ScoredVideo];
type TimedPair = PicturePair & Pick<FrameQuality, 'time'>;

interface Plan {
  readonly pairs: readonly PicturePair[];
  readonly reference: FrameIdentities;
}

/** How many pictures are searched for an annotation. A starved encode can take seconds to become readable. */
const PATIENCE = { reference: 5, distorted: 120 };

async function chooseLibvmaf({ size }: ScoredVideo, model: Model, notes: string[]): Promise<Measurer | undefined> {
  const side = Math.min(size.width, size.height);
  const host = side >= MIN_VMAF_SIDE ? await findLibvmaf() : undefined;
  if (host && side < MIN_MS_SSIM_SIDE)
    notes.push(`MS-SSIM needs pictures of at least ${MIN_MS_SSIM_SIDE} pixels a side.`);
  if (host) return libvmafMeasurer(host, model, size);
  const reason =
    side < MIN_VMAF_SIDE
      ? `libvmaf needs pictures of at least ${MIN_VMAF_SIDE} pixels a side`
      : 'Neither FFmpeg nor an embedded ffprobe has libvmaf 2 or later';
  notes.push(`${reason}, so there is no VMAF or MS-SSIM, and PSNR and SSIM are FFmpeg's own.`);
  return undefined;
}

/** Gives nothing where the pictures must be paired in order. */
async function planByNumber(
  [first, second]: Videos,
  controls: JobControls,
  notes: string[],
): Promise<Plan | undefined> {
  const reference = await readFrameNumbers(first, PATIENCE.reference, controls);
  if (!reference) return undefined;
  const pairs = planPairs(reference, (await readFrameNumbers(second, PATIENCE.distorted, controls)) ?? []);
  if (pairs.length > 0) return { pairs, reference };
  notes.push(
    "None of the reference's frame numbers could be read at the same rate in the distorted file, so frames are paired in order.",
  );
  return undefined;
}

/** Sends each pair of pictures, and gives the pairs and the two files' lengths. */
async function sendPairs(
  videos: Videos,
  plan: readonly PicturePair[] | undefined,
  send: SendPair,
  { signal, onProgress }: JobControls,
): Promise<{ pairs: TimedPair[]; lengths: number[] }> {
  const sources: PictureSource[] = [];
  try {
    const wanted = plan && new Set(plan.map(({ distortedIndex }: PicturePair): number => distortedIndex));
    sources.push(await PictureSource.open(videos[0], videos[0], undefined, signal));
    sources.push(await PictureSource.open(videos[1], videos[0], wanted, signal));
    const total = plan?.length ?? Math.min(videos[0].pictureEstimate, videos[1].pictureEstimate);
    const pairs: TimedPair[] = [];
    for (let index = 0; index < (plan?.length ?? Infinity); index++) {
      const pair = plan?.[index] ?? { frame: index + 1, referenceIndex: index, distortedIndex: index };
      const [reference, distorted] = await Promise.all([
        sources[0]!.take(pair.referenceIndex),
        sources[1]!.take(pair.distortedIndex),
      ]);
      if (!reference || !distorted) break;
      await send(reference.bytes, distorted.bytes);
      pairs.push({ ...pair, time: rounded(distorted.time, 6) });
      onProgress?.({ frames: pairs.length, totalFrames: Math.max(total, pairs.length) });
    }
    return {
      pairs,
      lengths: await Promise.all(sources.map((source: PictureSource): Promise<number> => source.finish())),
    };
  } finally {
    for (const source of sources) source.close();
  }
}

function describePairing(
  plan: Plan | undefined,
  pairs: readonly PicturePair[],
  lengths: readonly number[],
  notes: string[],
): Pairing {
  const [referenceFrames = 0, distortedFrames = 0] = lengths;
  const scored = new Set(pairs.map(({ referenceIndex }: PicturePair): number => referenceIndex));
  const unscored = plan
    ? plan.reference.flatMap((frame: FrameIdentity | undefined, index: number): number[] =>
        frame && !scored.has(index) ? [frame.number] : [],
      )
    : numbersIn({ first: pairs.length + 1, last: referenceFrames });
  if (!plan && referenceFrames !== distortedFrames) {
    notes.push(
      `The lengths differ: the reference has ${counted(referenceFrames, 'frame')} and the distorted file ${distortedFrames}. Only the first ${pairs.length} are scored.`,
    );
  }
  if (plan && unscored.length > 0)
    notes.push(`Frames of the reference with no partner, and no score: ${spansText(unscored)}.`);
  if (plan && distortedFrames > pairs.length) {
    notes.push(
      `Pictures of the distorted file that are repeats or have no partner: ${distortedFrames - pairs.length}.`,
    );
  }
  return { by: plan ? 'frame-number' : 'order', referenceFrames, distortedFrames, unscored };
}

/** A report, and what its page needs to show pictures of the distorted file. */
export interface ScoredPair {
  readonly report: QualityReport;
  readonly distortedInput: readonly string[];
}

export async function scorePair(reference: string, distorted: string, options: QualityOptions): Promise<ScoredPair> {
  const { model: modelName } = parseOptions('quality', qualitySchema, options);
  const { signal } = options;
  const [raw, model] = [parseRawFormat(options), await loadModel(modelName)];
  const videos = [
    await openVideo(reference, 'reference', raw, signal),
    await openVideo(distorted, 'distorted file', raw, signal),
  ] as const;
  const notes: string[] = [];
  const libvmaf = await chooseLibvmaf(videos[0], model, notes);
  const plan = await planByNumber(videos, options, notes);

  let sent = { pairs: [] as TimedPair[], lengths: [] as number[] };
  const { size, pixelFormat } = videos[0];
  const scores = await measure(
    libvmaf ?? plainMeasurer(pixelFormat),
    videos[0],
    signal,
    async (send: SendPair): Promise<void> => {
      sent = await sendPairs(videos, plan?.pairs, send, options);
    },
  );
  const pooled = pool(scores);
  const report = {
    ...{ reference, distorted, ...size, pixelFormat, model: libvmaf ? modelName : null },
    pairing: describePairing(plan, sent.pairs, sent.lengths, notes),
    aggregate: eachMetric((key: keyof Metrics): number | null => pooled[key]?.mean ?? null),
    pooled,
    frames: scores.map((score: Scores, index: number): FrameQuality => ({ ...sent.pairs[index]!, ...score })),
    notes,
  };
  return { report, distortedInput: videos[1].input };
}

/**
 * Scores an encode against its reference with VMAF, PSNR, SSIM and MS-SSIM. Annotated files are paired by their
 * frame numbers, and others in order.
 *
 * @example
 * const { aggregate } = await quality('mezzanine.mp4', 'encode.mp4', { model: 'phone' });
 */
export async function quality(
  reference: string,
  distorted: string,
  options: QualityOptions = {},
): Promise<QualityReport> {
  const { report, model } = parseOptions('quality', qualitySchema, options);
  const [scored] = await withReportFile(
    report,
    { inputs: [reference, distorted, model], signal: options.signal },
    async (): Promise<[ScoredPair]> => [await scorePair(reference, distorted, options)],
    qualityPage,
  );
  return scored.report;
}
