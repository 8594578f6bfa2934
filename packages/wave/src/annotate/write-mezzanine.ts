import { applyStages, type Clip, type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { mainVideoStream, md5OfFile, probeFile, writeOutputs } from '@wave-mezzanine/media';
import { type EncodedStream, encodePartial, settleLevel } from '@wave-mezzanine/encoders';
import type { Provenance } from '../metadata/video-metadata.js';
import { removePieces } from '../pieces/piece-store.js';
import { type Annotation, mezzaninePaths } from './annotation.js';
import { type AnnotateResult, describeMezzanine, writeDescription } from './describe.js';

/** A way to make a mezzanine's video. */
export interface VideoMaker {
  /** How many frames its annotations say that it has. */
  readonly frameCount: number;
  write(partial: string): Promise<EncodedStream>;
}

/** A clip, run through an annotation's stages and one encoder. */
export function wholeVideo(clip: Clip, { output, options, stages }: Annotation, controls: JobControls): VideoMaker {
  return {
    frameCount: clip.format.frameCount,
    write: (partial: string): Promise<EncodedStream> =>
      encodePartial(applyStages(clip, stages), output, partial, { ...options, ...controls }),
  };
}

/** Makes a video and its JSON, which appear together or not at all. Every mezzanine, whole or joined, ends here. */
export async function writeMezzanine(
  maker: VideoMaker,
  annotation: Annotation,
  provenance: Provenance,
  inputs: readonly string[],
): Promise<AnnotateResult> {
  const { output, options } = annotation;
  const { signal } = options;
  const result = await writeOutputs(
    mezzaninePaths(output),
    { inputs, signal },
    async ([video, ...json]: readonly [string, string, string]): Promise<AnnotateResult> => {
      const { format, codec, command } = await maker.write(video);
      const counted = await settleLevel(video, format, annotation.settings.codec);
      // ffprobe's start is spared unless it must count, or name the format: its versions differ on full range.
      const needsProbe = counted === undefined || format.colour.range === 'full';
      const [md5, file] = await Promise.all([
        md5OfFile(video, signal),
        needsProbe && probeFile(video, 'output', signal),
      ]);
      const written = file ? mainVideoStream(file, output) : undefined;
      const frames = counted ?? Number(written?.nb_frames ?? format.frameCount);
      if (frames !== maker.frameCount) {
        throw new MezzanineError(
          'INVALID_STREAM',
          `"${output}" would have ${frames} frames, but its annotations say ${maker.frameCount}.`,
          {
            remedy: 'A stage of a mezzanine must not drop or repeat frames.',
          },
        );
      }
      const facts = { format, pixelFormatName: written?.pix_fmt, codec, md5, encoderCommand: command };
      return writeDescription(describeMezzanine(annotation, facts, provenance), json);
    },
  );
  await removePieces(output);
  return result;
}
