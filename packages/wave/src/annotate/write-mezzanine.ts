import { applyStages, type Clip, MezzanineError } from '@wave-mezzanine/core';
import { mainVideoStream, md5OfFile, probeFile, writeOutputs } from '@wave-mezzanine/media';
import { encodePartial } from '@wave-mezzanine/encoders';
import type { Provenance } from '../metadata/video-metadata.js';
import { type Annotation, mezzaninePaths } from './annotation.js';
import { type AnnotateResult, describeMezzanine, writeDescription } from './describe.js';

/** Runs a clip through an annotation's stages into its video and JSON, which appear together or not at all. */
export function writeMezzanine(
  clip: Clip,
  annotation: Annotation,
  provenance: Provenance,
  inputs: readonly string[],
): Promise<AnnotateResult> {
  const { output, options, stages } = annotation;
  const { signal } = options;
  return writeOutputs(
    mezzaninePaths(output),
    { inputs, signal },
    async ([video, ...json]: readonly [string, string, string]): Promise<AnnotateResult> => {
      const { format, codec, command } = await encodePartial(applyStages(clip, stages), output, video, options);
      const [md5, file] = await Promise.all([md5OfFile(video, signal), probeFile(video, 'output', signal)]);
      const written = mainVideoStream(file, output);
      const frames = Number(written.nb_frames ?? format.frameCount);
      if (frames !== clip.format.frameCount) {
        throw new MezzanineError(
          'INVALID_STREAM',
          `"${output}" would have ${frames} frames, but its annotations say ${clip.format.frameCount}.`,
          {
            remedy: 'A stage of a mezzanine must not drop or repeat frames.',
          },
        );
      }
      const facts = { format, pixelFormatName: written.pix_fmt, codec, md5, encoderCommand: command };
      return writeDescription(describeMezzanine(annotation, facts, provenance), json);
    },
  );
}
