import { type Clip, isClip, notAClip, type Notice, type PixelFormat, pixelLayout } from '@wave-mezzanine/core';
import {
  clipOf,
  filesOf,
  inspectJobSource,
  planSource,
  reachOf,
  requireFilters,
  type SourceInfo,
  type SourcePlan,
} from '@wave-mezzanine/media';
import { acceptedPixelFormat, chooseEncoder, loadLevelReader } from '@wave-mezzanine/encoders';
import { lanesFor, machineCapacity } from '../batch/schedule.js';
import { type Provenance, readProvenance } from '../metadata/video-metadata.js';
import { noteStaysWhole, planPieces } from '../pieces/piece-plan.js';
import { videoInPieces } from '../pieces/video-in-pieces.js';
import { warmUp } from '../recipe/warm-up.js';
import { type AnnotateOptions, type Annotation, checkAnnotation } from './annotation.js';
import type { AnnotateResult } from './describe.js';
import { warnOfLowSpace } from './disk-space.js';
import { wholeVideo, writeMezzanine } from './write-mezzanine.js';

function chromaNotices({ path }: SourceInfo, pixelFormat: PixelFormat): Notice[] {
  if (pixelLayout(pixelFormat).shiftY > 0) return [];
  const remedy = `--pixel-format ${pixelFormat.replace(/4\d\d/, '420')} gives 4:2:0.`;
  const message = `"${path}" gives a ${pixelFormat} mezzanine, which a High-profile or Main 10 encode refuses. ${remedy}`;
  return [{ code: 'CHROMA_NOT_420', message }];
}

/** Plans the decode, and checks that FFmpeg has what it needs. Frames are decoded as the encoder takes them. */
export async function planDecode(source: SourceInfo, { options, settings }: Annotation): Promise<SourcePlan> {
  const native = planSource(source, options);
  const adapter = chooseEncoder(settings.codec, native.format.colour);
  const [pixelFormat] = await Promise.all([
    acceptedPixelFormat(adapter, native.format.pixelFormat),
    requireFilters(native),
  ]);
  const notices = options.pixelFormat === undefined ? chromaNotices(source, pixelFormat) : [];
  if (pixelFormat === native.format.pixelFormat) return { ...native, notices: [...native.notices, ...notices] };
  const plan = planSource(source, { ...options, pixelFormat });
  const message = `${adapter.encoder} does not take ${native.format.pixelFormat}, so it gets ${pixelFormat}.`;
  return { ...plan, notices: [...plan.notices, { code: 'PIXEL_FORMAT_CONVERTED', message }, ...notices] };
}

function withoutSound(plan: SourcePlan): SourcePlan {
  return {
    ...plan,
    audio: undefined,
    notices: plan.notices.filter((notice: Notice): boolean => notice !== plan.soundNotice),
  };
}

/** The files that an annotation reads, and so must not overwrite. */
export function inputsOf(source: SourceInfo | undefined, { settings }: Annotation): string[] {
  return [...(source ? filesOf(source) : []), settings.font, settings.boundaries, settings.audio].filter(
    (path: string | undefined): path is string => path !== undefined,
  );
}

/**
 * Makes a WAVE mezzanine: the video, `STEM.json` and `STEM_avsync.json`. The source is a file, an image sequence,
 * or a clip, whose own format then stands in for the options that shape a source.
 *
 * @example
 * await annotate('film.mov', 'out/film_L1.mp4', { label: 'L1', frameRate: '29.97', duration: 60 });
 */
export async function annotate(
  source: string | Clip,
  output: string,
  options: AnnotateOptions = {},
): Promise<AnnotateResult> {
  const annotation = checkAnnotation(output, options);
  if (typeof source !== 'string') {
    if (!isClip(source)) throw notAClip('annotate');
    const provenance: Provenance = { license: '', source: { name: '', URI: options.sourceUri ?? '', license: '' } };
    noteStaysWhole(annotation, source.format, 'nothing could tell whether a clip is the same in a later run');
    await warnOfLowSpace([{ annotation, format: source.format, inPieces: false }], options.onNotice);
    return writeMezzanine(
      wholeVideo(source, annotation, options),
      annotation,
      provenance,
      inputsOf(undefined, annotation),
    );
  }
  warmUp();
  loadLevelReader();
  const decode = await planDecode(await inspectJobSource(source, options, reachOf(options)), annotation);
  const plan = options.audio === undefined ? decode : withoutSound(decode);
  const provenance = await readProvenance(source, options.sourceUri, options.onNotice);
  const pieces = await planPieces(plan, annotation);
  await warnOfLowSpace([{ annotation, format: plan.format, inPieces: pieces !== undefined }], options.onNotice);
  const video = pieces
    ? videoInPieces(pieces, lanesFor([pieces], machineCapacity(annotation.settings.jobs)), options)
    : wholeVideo(clipOf(plan), annotation, options);
  return writeMezzanine(video, annotation, provenance, inputsOf(plan.source, annotation));
}
