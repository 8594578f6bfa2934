import { applyStages, type FrameRange, type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { chooseEncoder, encodePartial, encodeSound, parameterSetsOf } from '@wave-mezzanine/encoders';
import { clipOf, soundOf } from '@wave-mezzanine/media';
import type { Piece, PiecePlan } from './piece-plan.js';
import { type PieceFacts, type PieceRecord, storePiece } from './piece-store.js';

async function encodePictures(
  { plan, annotation: { stages, settings } }: PiecePlan,
  { first, count }: FrameRange,
  [path, partial]: readonly [string, string],
  controls: JobControls,
): Promise<PieceFacts> {
  const { colour, pixelFormat } = plan.format;
  const codec = { ...chooseEncoder(settings.codec, colour), pixelFormats: [pixelFormat], audioArguments: ['-an'] };
  const stream = applyStages(clipOf({ ...plan, audio: undefined }).excerpt(first, count), stages);
  const { format, command } = await encodePartial(stream, path, partial, {
    ...controls,
    codec,
    profile: settings.profile,
  });
  if (format.frameCount !== count) {
    throw new MezzanineError('INVALID_STREAM', `"${path}" would have ${format.frameCount} frames, not ${count}.`, {
      remedy: 'A stage of a mezzanine must not drop or repeat frames.',
    });
  }
  return { parameterSets: await parameterSetsOf(partial), encoderCommand: command };
}

/** Encodes one piece, in place of any that is kept. Progress counts its own frames. */
export function makePiece(pieces: PiecePlan, piece: Piece, controls: JobControls): Promise<PieceRecord> {
  const { stages, settings } = pieces.annotation;
  return storePiece(pieces, piece, controls.signal, async (path: string, partial: string): Promise<PieceFacts> => {
    if (piece !== 'sound') return encodePictures(pieces, piece, [path, partial], controls);
    await encodeSound(applyStages(soundOf(pieces.plan), stages), path, partial, { ...settings, ...controls });
    return {};
  });
}
