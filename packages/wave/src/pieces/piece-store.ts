import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { throwIfAborted } from '@wave-mezzanine/core';
import { crcOfFile, partialPath, writeOutputs } from '@wave-mezzanine/media';
import { z } from 'zod';
import { besideFile } from '../metadata/release.js';
import type { Piece, PiecePlan } from './piece-plan.js';

const recordSchema = z.object({
  formatVersion: z.literal(1),
  fingerprint: z.string(),
  name: z.string(),
  /** The join waits for this over the whole stream, and an MD5 takes several times as long as a CRC. */
  checksum: z.string(),
  parameterSets: z.string().optional(),
  encoderCommand: z.string().optional(),
});

/** What is kept beside a finished piece. */
export type PieceRecord = z.output<typeof recordSchema>;
/** What only the encode of a piece can tell. The sound has neither. */
export type PieceFacts = Pick<PieceRecord, 'parameterSets' | 'encoderCommand'>;

/** Where the pieces of an output are kept, whatever their settings. */
export function piecesFolder(output: string): string {
  return join(dirname(output), `.${parse(output).name}.pieces`);
}

export function pieceName({ fingerprint }: PiecePlan, piece: Piece): string {
  const content = piece === 'sound' ? piece : `${piece.first + 1}-${piece.first + piece.count}`;
  return `${fingerprint.slice(0, 16)}-${content}.mp4`;
}

export function piecePath(pieces: PiecePlan, piece: Piece): string {
  return join(piecesFolder(pieces.annotation.output), pieceName(pieces, piece));
}

/** A record that is missing or unreadable only means that the piece is made again. */
export async function readRecord(pieces: PiecePlan, piece: Piece): Promise<PieceRecord | undefined> {
  try {
    const record = recordSchema.parse(
      JSON.parse(await readFile(besideFile(piecePath(pieces, piece), '.json'), 'utf8')),
    );
    return record.fingerprint === pieces.fingerprint && record.name === pieceName(pieces, piece) ? record : undefined;
  } catch {
    return undefined;
  }
}

/** The record of a piece that still has every byte that it was written with. */
export async function keptPiece(
  pieces: PiecePlan,
  piece: Piece,
  signal: AbortSignal | undefined,
): Promise<PieceRecord | undefined> {
  const record = await readRecord(pieces, piece);
  const found = record && (await crcOfFile(piecePath(pieces, piece), signal).catch((): undefined => undefined));
  throwIfAborted(signal);
  return found === record?.checksum ? record : undefined;
}

/** Makes a piece and its record appear together or not at all. */
export function storePiece(
  pieces: PiecePlan,
  piece: Piece,
  signal: AbortSignal | undefined,
  write: (path: string, partial: string) => Promise<PieceFacts>,
): Promise<PieceRecord> {
  const path = piecePath(pieces, piece);
  return writeOutputs(
    [path, besideFile(path, '.json')],
    { signal },
    async ([video, json]: readonly [string, string]): Promise<PieceRecord> => {
      const facts = await write(path, video);
      const record: PieceRecord = {
        formatVersion: 1,
        fingerprint: pieces.fingerprint,
        name: pieceName(pieces, piece),
        checksum: await crcOfFile(video, signal),
        ...facts,
      };
      await writeFile(json, `${JSON.stringify(record, undefined, 2)}\n`);
      return record;
    },
  );
}

/** The folder goes in one step, so another run sees all of it or none. What a kill leaves is cleared as any partial file is. */
export async function removePieces(output: string): Promise<void> {
  const removed = partialPath(dirname(output));
  try {
    await rename(piecesFolder(output), removed);
    await rm(removed, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // There were none, or a program has one open. Neither harms the output.
  }
}
