import { existsSync } from 'node:fs';
import { mkdir, rm, rmdir, writeFile } from 'node:fs/promises';
import { type FrameRange, type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { chooseEncoder, type EncodedStream, joinPieces, type PictureFile } from '@wave-mezzanine/encoders';
import { partialPath } from '@wave-mezzanine/media';
import { onceEach } from '../annotate/once-each.js';
import type { VideoMaker } from '../annotate/write-mezzanine.js';
import { PieceGatherer } from './gather-pieces.js';
import type { Lanes } from './lanes.js';
import { type PiecePlan, piecesFingerprint } from './piece-plan.js';
import { pieceName, piecesFolder } from './piece-store.js';

/** How often to start again where other runs for the same output remove or replace the pieces. */
const MAX_ATTEMPTS = 4;

async function refuseChangedInputs({ plan, annotation, fingerprint }: PiecePlan): Promise<void> {
  if ((await piecesFingerprint(plan, annotation)) === fingerprint) return;
  const message = `"${plan.source.path}", or another input of "${annotation.output}", changed while its pieces were made.`;
  throw new MezzanineError('INPUT_UNREADABLE', message, { remedy: 'Run the command again.' });
}

async function gatherAndJoin(
  pieces: PiecePlan,
  gatherer: PieceGatherer,
  partial: string,
  signal: AbortSignal | undefined,
): Promise<EncodedStream> {
  const { plan, annotation, ranges } = pieces;
  const { format } = plan;
  const { output, settings } = annotation;
  await gatherer.gather();
  await refuseChangedInputs(pieces);
  const pictures = ranges.map((range: FrameRange): PictureFile => ({ ...range, name: pieceName(pieces, range) }));
  const files = { format, folder: piecesFolder(output), pictures, sound: pieceName(pieces, 'sound') };
  await joinPieces(files, output, partial, signal);
  if (await gatherer.wereReplaced())
    throw new MezzanineError('OUTPUT_UNWRITABLE', `Another run keeps changing the pieces of "${output}".`);
  const command = gatherer.records.get(ranges[0]!)!.encoderCommand ?? '';
  return { format, codec: chooseEncoder(settings.codec, format.colour).name, command };
}

/** A video that is joined from pieces. It makes those that are not kept from an earlier run, or by a worker. */
export function videoInPieces(
  pieces: PiecePlan,
  lanes: Lanes,
  { signal, onProgress, onNotice }: JobControls,
): VideoMaker {
  const { output } = pieces.annotation;
  const folder = piecesFolder(output);
  const controls = { signal, onProgress, onNotice: onceEach(onNotice) };

  async function write(partial: string): Promise<EncodedStream> {
    for (let attempt = 1; ; attempt++) {
      const gatherer = new PieceGatherer(pieces, lanes, controls);
      // It goes with the folder, which shows that another run has finished this output and removed the pieces.
      const mark = partialPath(folder);
      try {
        await mkdir(folder, { recursive: true });
        await writeFile(mark, '');
        return await gatherAndJoin(pieces, gatherer, partial, signal);
      } catch (error) {
        const disturbed = !existsSync(mark) || (await gatherer.wereReplaced());
        if (disturbed && attempt < MAX_ATTEMPTS && !signal?.aborted) continue;
        if (!disturbed && gatherer.records.size > 0) {
          const message = `"${output}" has ${gatherer.summary} kept in "${folder}". The same command goes on from them.`;
          onNotice?.({ code: 'PIECES_KEPT', message });
        }
        throw error;
      } finally {
        // The folder goes too, if nothing else is in it.
        await rm(mark)
          .then((): Promise<void> => rmdir(folder))
          .catch((): void => undefined);
      }
    }
  }
  return { frameCount: pieces.plan.format.frameCount, write };
}
