import type { Clip, Notice } from '@wave-mezzanine/core';
import {
  askAhead,
  clipOf,
  filesOf,
  inspectJobSource,
  planSource,
  requireFilters,
  type SourceInfo,
  type SourcePlan,
} from '@wave-mezzanine/media';
import { acceptedPixelFormat, chooseEncoder } from '@wave-mezzanine/encoders';
import { type Provenance, readProvenance } from '../metadata/video-metadata.js';
import { type AnnotateOptions, type Annotation, checkAnnotation } from './annotation.js';
import type { AnnotateResult } from './describe.js';
import { writeMezzanine } from './write-mezzanine.js';

/** Plans the decode, and checks that FFmpeg has what it needs. Frames are decoded as the encoder takes them. */
export async function planDecode(source: SourceInfo, { options, settings }: Annotation): Promise<SourcePlan> {
  const native = planSource(source, options);
  const adapter = chooseEncoder(settings.codec, native.format.colour);
  const [pixelFormat] = await Promise.all([
    acceptedPixelFormat(adapter, native.format.pixelFormat),
    requireFilters(native),
  ]);
  if (pixelFormat === native.format.pixelFormat) return native;
  const plan = planSource(source, { ...options, pixelFormat });
  const message = `${adapter.encoder} does not take ${native.format.pixelFormat}, so it gets ${pixelFormat}.`;
  return { ...plan, notices: [...plan.notices, { code: 'PIXEL_FORMAT_CONVERTED', message }] };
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
    const provenance: Provenance = { license: '', source: { name: '', URI: options.sourceUri ?? '', license: '' } };
    return writeMezzanine(source, annotation, provenance, inputsOf(undefined, annotation));
  }
  askAhead();
  const plan = await planDecode(await inspectJobSource(source, options), annotation);
  const provenance = await readProvenance(source, options.sourceUri, options.onNotice);
  const clip = clipOf(options.audio === undefined ? plan : withoutSound(plan));
  return writeMezzanine(clip, annotation, provenance, inputsOf(plan.source, annotation));
}
