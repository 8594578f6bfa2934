import { MezzanineError } from '@wave-mezzanine/core';
import { findSequence, inspectSource, md5OfFile, statInput } from '@wave-mezzanine/media';
import { avcEncoder, hevcEncoder } from '@wave-mezzanine/encoders';
import { readRecordOf } from '../metadata/read-metadata.js';
import { readProvenance } from '../metadata/video-metadata.js';
import { type AnnotateOptions, checkAnnotation, mezzaninePaths } from './annotation.js';
import { findContradictions } from './contradictions.js';
import { type AnnotateResult, describeMezzanine, replaceDescription, type VideoFacts } from './describe.js';

export const CODEC_NAMES: Readonly<Record<string, string>> = { h264: avcEncoder.name, hevc: hevcEncoder.name };

/**
 * Writes both JSON files again for a video that exists, and leaves the video alone. It reads the video's format
 * and annotations, and refuses where they contradict the options.
 */
export async function rewriteMetadata(
  source: string,
  output: string,
  options: AnnotateOptions = {},
): Promise<AnnotateResult> {
  const annotation = checkAnnotation(output, options);
  const { signal, onNotice } = options;
  if (!(await findSequence(source))) await statInput(source, 'source');
  await statInput(output, 'mezzanine');
  const file = await inspectSource(output, signal);
  const contradictions = await findContradictions(file, annotation);
  if (contradictions.length > 0) {
    throw new MezzanineError(
      'METADATA_MISMATCH',
      `"${output}" contradicts the options: ${contradictions.join('; ')}.`,
      {
        remedy: 'Give the options that it was made with, or make it again.',
      },
    );
  }

  const [, metadataPath] = mezzaninePaths(output);
  const md5 = await md5OfFile(output, signal);
  const record = await readRecordOf(metadataPath, md5);
  if (!record) {
    onNotice?.({
      code: 'ENCODER_COMMAND_UNKNOWN',
      message: `No JSON tells how "${output}" was encoded, so ffmpeg_command_line is empty.`,
    });
  }
  const { codec_name: codec = '', pix_fmt: pixelFormatName } = file.video;
  const facts: VideoFacts = {
    format: { ...annotation.shape, pixelFormat: file.picture.pixelFormat, colour: file.picture.colour },
    pixelFormatName,
    codec: typeof options.codec === 'object' ? options.codec.name : (CODEC_NAMES[codec] ?? codec),
    md5,
    encoderCommand: record?.ffmpeg_command_line ?? '',
    creationDate: record?.creation_date,
  };
  const provenance = await readProvenance(source, options.sourceUri, onNotice);
  return replaceDescription(describeMezzanine(annotation, facts, provenance), { inputs: [source, output], signal });
}
