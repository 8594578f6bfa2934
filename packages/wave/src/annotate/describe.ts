import { writeFile } from 'node:fs/promises';
import type { StreamFormat } from '@wave-mezzanine/core';
import { type OutputGuards, writeOutputs } from '@wave-mezzanine/media';
import { metadataHead } from '../metadata/release.js';
import { syncMetadataJson } from '../metadata/sync-metadata.js';
import {
  formatProperties,
  type Provenance,
  type VideoMetadata,
  videoMetadataJson,
} from '../metadata/video-metadata.js';
import { hasStage } from '../recipe/edit-stages.js';
import { indicatorsOf } from '../recipe/wave-recipe.js';
import { type Annotation, mezzaninePaths } from './annotation.js';

/** The files of a finished mezzanine. */
export interface AnnotateResult {
  /** The video. */
  readonly path: string;
  /** `STEM.json`. */
  readonly metadataPath: string;
  /** `STEM_avsync.json`. */
  readonly syncPath: string;
  /** What `STEM.json` holds. */
  readonly metadata: VideoMetadata;
}

/** What is known of the video file itself. */
export interface VideoFacts {
  readonly format: StreamFormat;
  /** As ffprobe names it, which for full range can differ from the stream's. */
  readonly pixelFormatName: string | undefined;
  readonly codec: string;
  readonly md5: string;
  readonly encoderCommand: string;
  readonly creationDate?: string | undefined;
}

export function expectedIndicators({ stages, settings }: Annotation): { start: boolean; end: boolean } {
  return hasStage(stages, 'start-end-frames') ? indicatorsOf(settings) : { start: false, end: false };
}

export interface Description {
  readonly result: AnnotateResult;
  /** Of `STEM.json` and `STEM_avsync.json`. */
  readonly texts: readonly [string, string];
}

export function describeMezzanine(annotation: Annotation, facts: VideoFacts, provenance: Provenance): Description {
  const { output, settings } = annotation;
  const { format } = facts;
  const indicators = expectedIndicators(annotation);
  const metadata: VideoMetadata = {
    ...metadataHead(output, settings),
    ...(facts.creationDate !== undefined && { creation_date: facts.creationDate }),
    license: provenance.license,
    command_line: settings.commandLine,
    ffmpeg_command_line: facts.encoderCommand,
    md5: facts.md5,
    properties: {
      ...formatProperties(format),
      pixel_format: facts.pixelFormatName ?? format.pixelFormat,
      start_indicator: indicators.start,
      end_indicator: indicators.end,
      qr_positions: settings.qrPositions,
      label: settings.label,
      codec: facts.codec,
      ...(format.colour.masteringDisplay && { mastering_display: format.colour.masteringDisplay }),
      ...(format.colour.maxCll && { max_cll_fall: format.colour.maxCll }),
    },
    source: provenance.source,
  };
  const [path, metadataPath, syncPath] = mezzaninePaths(output);
  return {
    result: { path, metadataPath, syncPath, metadata },
    texts: [videoMetadataJson(metadata), syncMetadataJson(format, settings.windowLength)],
  };
}

/** Writes both JSON files to the partial files that will become them. */
export async function writeDescription(
  { result, texts }: Description,
  partials: readonly [string, string],
): Promise<AnnotateResult> {
  await writeFile(partials[0], texts[0]);
  await writeFile(partials[1], texts[1]);
  return result;
}

/** Replaces both JSON files of a video that stays as it is. */
export function replaceDescription(description: Description, guards: OutputGuards = {}): Promise<AnnotateResult> {
  const { metadataPath, syncPath } = description.result;
  return writeOutputs(
    [metadataPath, syncPath],
    guards,
    (partials: readonly [string, string]): Promise<AnnotateResult> => writeDescription(description, partials),
  );
}
