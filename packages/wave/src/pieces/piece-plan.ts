import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { FrameRange, StreamFormat } from '@wave-mezzanine/core';
import { chooseEncoder, MAX_JOINABLE_RATE_NUMERATOR } from '@wave-mezzanine/encoders';
import { filesOf, md5OfFile, type ProbedStream, type SourcePlan, statInput } from '@wave-mezzanine/media';
import type { Annotation } from '../annotate/annotation.js';
import { fingerprintOf, sourceIdentity } from '../batch/stream-state.js';
import { recipeSchema } from '../recipe/wave-recipe.js';
import { cutIntoPieces } from './cut.js';
import { changesOf } from './known-stages.js';

/** Some of a stream's pictures, or all of its sound. */
export type Piece = FrameRange | 'sound';

/** A stream that is made in pieces. */
export interface PiecePlan {
  readonly plan: SourcePlan;
  readonly annotation: Annotation;
  readonly ranges: readonly FrameRange[];
  /** Changes with anything that would change a piece. */
  readonly fingerprint: string;
}

const SAMPLES = 16;
const SAMPLE_BYTES = 65_536;

/** Tells apart two files that have the same name, size and time, without reading all of either. */
async function sampleOf(path: string): Promise<string> {
  const hash = createHash('md5');
  const file = await open(path);
  try {
    const { size } = await file.stat();
    for (let sample = 0; sample < SAMPLES; sample++) {
      const position = Math.floor((sample * size) / SAMPLES);
      hash.update((await file.read(Buffer.alloc(SAMPLE_BYTES), 0, SAMPLE_BYTES, position)).buffer);
    }
  } finally {
    await file.close();
  }
  return hash.digest('hex');
}

async function contentOf(path: string | undefined, role: string, signal?: AbortSignal): Promise<string | undefined> {
  if (path === undefined) return undefined;
  await statInput(path, role);
  return md5OfFile(path, signal);
}

/** It holds no folder's name, so machines that mount the files in different places agree on it. */
export async function piecesFingerprint(plan: SourcePlan, { settings, options }: Annotation): Promise<string> {
  const { source, format, seek, toneMapFrom, audio } = plan;
  const adapter = chooseEncoder(settings.codec, format.colour);
  const files = filesOf(source);
  return fingerprintOf([
    [await sourceIdentity(source), await sampleOf(files[0]!), await sampleOf(files.at(-1)!)],
    [format, seek.toFraction(), toneMapFrom, audio?.map(({ index }: ProbedStream): number => index)],
    {
      ...recipeSchema.parse(settings),
      font: await contentOf(settings.font, 'font', options.signal),
      boundaries: await contentOf(settings.boundaries, 'image', options.signal),
      audio: await contentOf(settings.audio, 'WAV', options.signal),
    },
    changesOf(options.stages)?.identity,
    [adapter.encoder, adapter.videoArguments(format, settings.profile)],
  ]);
}

function reasonToStayWhole({ settings, options, shape }: Annotation): string | undefined {
  const changes = changesOf(options.stages);
  if (!changes) return 'a "stages" function may carry state from frame to frame';
  if (changes.statefulPlugin) return `the plugin "${changes.statefulPlugin}" does not export "stateless = true"`;
  if (typeof settings.codec === 'object') return "an adapter's encodes may not fit end to end";
  if (shape.frameRate.numerator > MAX_JOINABLE_RATE_NUMERATOR) return 'pieces cannot be timed exactly at its rate';
  return undefined;
}

/** Says why a stream is not made in pieces, if it is long enough to be. */
export function noteStaysWhole({ output, options }: Annotation, format: StreamFormat, reason: string): void {
  if (cutIntoPieces(format, options).length === 1) return;
  options.onNotice?.({ code: 'STREAM_STAYS_WHOLE', message: `"${output}" is not made in pieces, as ${reason}.` });
}

/** Gives nothing for a stream that is short, or must stay whole. */
export async function planPieces(plan: SourcePlan, annotation: Annotation): Promise<PiecePlan | undefined> {
  const reason = reasonToStayWhole(annotation);
  if (reason) return void noteStaysWhole(annotation, plan.format, reason);
  const ranges = cutIntoPieces(plan.format, annotation.options);
  if (ranges.length === 1) return undefined;
  return { plan, annotation, ranges, fingerprint: await piecesFingerprint(plan, annotation) };
}
