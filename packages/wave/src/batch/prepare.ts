import {
  applyStages,
  clockText,
  createSource,
  isMezzanineError,
  type JobControls,
  type MezzanineError,
  parseOptions,
  parseSeconds,
  readFrames,
  type Stage,
  toMezzanineError,
} from '@wave-mezzanine/core';
import { inspectJobSource, refuseInputs, type SourceInfo, type SourcePlan } from '@wave-mezzanine/media';
import { chooseEncoder } from '@wave-mezzanine/encoders';
import { planDecode } from '../annotate/annotate.js';
import { type AnnotateOptions, type Annotation, checkAnnotation, mezzaninePaths } from '../annotate/annotation.js';
import { type Provenance, readProvenance } from '../metadata/video-metadata.js';
import { changesOf, loadKnownStages } from '../pieces/known-stages.js';
import { type PiecePlan, planPieces } from '../pieces/piece-plan.js';
import { withoutStages } from '../recipe/edit-stages.js';
import { waveRecipe } from '../recipe/wave-recipe.js';
import type { BatchOptions } from './batch-types.js';
import { formerVideoArguments } from './former-encodings.js';
import { type PlannedStream, plannedStreamSchema, videosOf } from './plan-batch.js';
import { fingerprintOf, sourceIdentity } from './stream-state.js';

/** A stream with all that is needed to make it. */
export interface ReadyStream {
  readonly stream: PlannedStream;
  readonly annotation: Annotation;
  readonly plan: SourcePlan;
  readonly provenance: Provenance;
  /** Changes with anything that would change the video. */
  readonly fingerprint: string;
  /** Those that earlier versions gave the same stream. */
  readonly formerFingerprints: readonly string[];
  /** Present where it is made in pieces. */
  readonly pieces: PiecePlan | undefined;
}

/** A stream that reaches the damaged part of its source. It fails alone, as it would if that showed only later. */
export interface DoomedStream {
  readonly stream: PlannedStream;
  readonly error: MezzanineError;
}

interface OpenedSource {
  readonly info: SourceInfo;
  readonly provenance: Provenance;
  readonly identity: unknown;
}

const BATCH_RECIPE = { qrPositions: 4, startEndIndicators: 'enabled', windowLength: 6 } as const;

function annotateOptionsFor(stream: PlannedStream, options: BatchOptions): AnnotateOptions {
  const { resolution, frameRate, duration, seek, label, tonemap } = stream;
  const { codec, profile, version, specVersion, commandLine, signal, onNotice } = options;
  const { sourceColour, sourceRate, sourceAudio, pieceLength, pixelFormat, sar } = options;
  return {
    ...BATCH_RECIPE,
    ...{ sourceColour, sourceRate, sourceAudio, pieceLength, pixelFormat, sar },
    resolution,
    frameRate,
    duration,
    seek,
    label,
    tonemap,
    codec,
    profile,
    version,
    specVersion,
    commandLine,
    signal,
    onNotice,
  };
}

async function openForBatch(path: string, options: BatchOptions): Promise<OpenedSource> {
  const info = await inspectJobSource(path, options);
  return {
    info,
    provenance: await readProvenance(path, undefined, options.onNotice),
    identity: await sourceIdentity(info),
  };
}

function seekWithin({ path, timeline }: SourceInfo, stream: PlannedStream, onNotice: JobControls['onNotice']): string {
  const seek = parseSeconds(stream.seek, 'the seek');
  if (
    seek.equals(0) ||
    timeline.truncated ||
    timeline.length.gt(seek.add(parseSeconds(stream.duration, 'the duration')))
  )
    return stream.seek;
  onNotice?.({
    code: 'SEEK_DROPPED',
    message: `"${path}" is too short for ${stream.duration} s from ${clockText(seek)}, so such streams start at its beginning.`,
  });
  return '0';
}

/** Paints one blank frame, so that annotations which do not fit are refused before any stream is encoded. */
async function checkFit({ shape, options }: Annotation, without: readonly string[]): Promise<void> {
  const blank = createSource({ resolution: shape, sar: shape.sar, frameRate: shape.frameRate, duration: 1 });
  const stages: Stage[] = withoutStages(waveRecipe(options), ...without);
  for await (const frame of readFrames(applyStages(blank.excerpt(0, 1), stages))) void frame;
}

/** Checks a whole plan against its sources and this FFmpeg. Writes nothing. */
export async function prepareBatch(
  streams: readonly PlannedStream[],
  options: BatchOptions,
): Promise<(ReadyStream | DoomedStream)[]> {
  const { without = [], onNotice } = options;
  const stages = await loadKnownStages(options);
  const changes = changesOf(stages)?.identity;
  const sources = new Map<string, OpenedSource>();
  for (const stream of streams) {
    parseOptions('stream', plannedStreamSchema, stream);
    if (!sources.has(stream.source)) sources.set(stream.source, await openForBatch(stream.source, options));
  }

  const inputs = [...sources.keys(), ...(options.sourceAudio === undefined ? [] : [options.sourceAudio])];
  const fitted = new Set<string>();
  async function prepare(stream: PlannedStream): Promise<ReadyStream> {
    const { info, provenance, identity } = sources.get(stream.source)!;
    const seek = seekWithin(info, stream, onNotice);
    const annotation = checkAnnotation(stream.output, { ...annotateOptionsFor(stream, options), seek, stages });
    await refuseInputs([...mezzaninePaths(stream.output), ...videosOf(stream)], inputs);
    const layout = `${stream.resolution} ${stream.label.length}`;
    if (!fitted.has(layout)) await checkFit(annotation, without);
    fitted.add(layout);

    const plan = await planDecode(info, annotation);
    const adapter = chooseEncoder(annotation.settings.codec, plan.format.colour);
    const { profile } = annotation.settings;
    const content = [
      stream.resolution,
      stream.frameRate,
      plan.format.frameCount,
      seek,
      stream.label,
      plan.toneMapFrom !== undefined,
      ...(plan.format.sar ? [plan.format.sar] : []),
    ];
    const fingerprintWith = (videoArguments: readonly string[]): string =>
      fingerprintOf([
        identity,
        content,
        plan.format.pixelFormat,
        [adapter.encoder, videoArguments, adapter.audioArguments],
        changes,
      ]);
    return {
      stream,
      annotation,
      plan,
      provenance,
      fingerprint: fingerprintWith(adapter.videoArguments(plan.format, profile)),
      formerFingerprints: formerVideoArguments(adapter, plan.format, profile).map(fingerprintWith),
      pieces: await planPieces(plan, annotation),
    };
  }

  const prepared: (ReadyStream | DoomedStream)[] = [];
  for (const stream of streams) {
    try {
      prepared.push(await prepare(stream));
    } catch (error) {
      if (!isMezzanineError(error) || error.code !== 'SOURCE_DAMAGED')
        throw toMezzanineError(error, 'UNEXPECTED', `"${stream.output}"`);
      prepared.push({ stream, error });
    }
  }
  return prepared;
}
