import { setMaxListeners } from 'node:events';
import {
  counted,
  type FrameRange,
  type JobControls,
  MezzanineError,
  type Progress,
  throwIfAborted,
} from '@wave-mezzanine/core';
import type { Lanes } from './lanes.js';
import { makePiece } from './make-piece.js';
import type { Piece, PiecePlan } from './piece-plan.js';
import { keptPiece, type PieceRecord, piecesFolder, readRecord } from './piece-store.js';

/** Brings every piece of a stream into its folder: those that are kept and whole, and the rest by making them. */
export class PieceGatherer {
  /** The pieces that are finished. */
  readonly records: Map<Piece, PieceRecord> = new Map<Piece, PieceRecord>();
  private readonly framesOf = new Map<Piece, number>();
  private frames = 0;

  constructor(
    private readonly pieces: PiecePlan,
    private readonly lanes: Lanes,
    private readonly controls: JobControls,
  ) {}

  /** Such as `3 of its 24 pieces and its sound`. */
  get summary(): string {
    const hasSound = this.records.has('sound');
    const pictures = this.records.size - Number(hasSound);
    return `${pictures} of its ${this.pieces.ranges.length} pieces${hasSound ? ' and its sound' : ''}`;
  }

  async gather(): Promise<void> {
    const all: Piece[] = ['sound', ...this.pieces.ranges];
    await this.findKept(all);
    await this.make(all.filter((piece: Piece): boolean => !this.records.has(piece)));
    await this.unify();
  }

  /** Whether another run has since replaced one of them with other bytes. */
  async wereReplaced(): Promise<boolean> {
    for (const [piece, { checksum }] of this.records)
      if ((await readRecord(this.pieces, piece))?.checksum !== checksum) return true;
    return false;
  }

  private async findKept(all: readonly Piece[]): Promise<void> {
    const { output } = this.pieces.annotation;
    const { signal, onNotice } = this.controls;
    const folder = piecesFolder(output);
    let damaged = 0;
    for (const piece of all) {
      const record = await keptPiece(this.pieces, piece, signal);
      if (record) this.records.set(piece, record);
      else if (await readRecord(this.pieces, piece)) damaged++;
    }
    const pieces = `${this.pieces.ranges.length} pieces, which are kept in "${folder}" until they are joined`;
    onNotice?.(
      this.records.size > 0
        ? { code: 'PIECES_REUSED', message: `"${output}" goes on from ${this.summary}, kept in "${folder}".` }
        : { code: 'PIECES_PLANNED', message: `"${output}" is made in ${pieces}.` },
    );
    if (damaged > 0) {
      const message = `"${folder}" has ${counted(damaged, 'damaged piece')}, which will be made again.`;
      onNotice?.({ code: 'PIECES_DAMAGED', message });
    }
    for (const piece of this.records.keys()) if (piece !== 'sound') this.advance(piece, piece.count);
  }

  /** The first failure stops the others, and is thrown when they have cleared up. */
  private async make(missing: readonly Piece[]): Promise<void> {
    const failed = new AbortController();
    const signal = AbortSignal.any([failed.signal, ...(this.controls.signal ? [this.controls.signal] : [])]);
    setMaxListeners(Infinity, signal);
    const makeOne = async (piece: Piece): Promise<void> => {
      const onProgress = ({ frames }: Progress): void => this.advance(piece, frames);
      try {
        throwIfAborted(signal);
        this.records.set(piece, await makePiece(this.pieces, piece, { ...this.controls, signal, onProgress }));
      } catch (error) {
        failed.abort(error);
      }
    };
    // The sound is light work, and cannot be divided, so it waits for no lane.
    await Promise.all(
      missing.map((piece: Piece): Promise<void> =>
        piece === 'sound' ? makeOne(piece) : this.lanes.run((): Promise<void> => makeOne(piece)),
      ),
    );
    failed.signal.throwIfAborted();
  }

  /** An MP4 track has one copy of the parameter sets, and another build of the encoder may have written others. */
  private async unify(): Promise<void> {
    const { ranges, annotation } = this.pieces;
    const setsOf = (range: FrameRange): string | undefined => this.records.get(range)!.parameterSets;
    const unlike = (model: FrameRange): FrameRange[] =>
      ranges.filter((range: FrameRange): boolean => setsOf(range) !== setsOf(model));
    const [odd, ...alsoOdd] = unlike(ranges[0]!);
    if (!odd) return;
    this.controls.onNotice?.({
      code: 'PIECES_DIFFER',
      message: `The pieces of "${annotation.output}" come from different builds of FFmpeg, so those that do not fit this one's are made again.`,
    });
    // Making one shows what this build writes. One of the fewer is the likelier to need it anyway.
    const model = 2 * (1 + alsoOdd.length) > ranges.length ? ranges[0]! : odd;
    await this.make([model]);
    await this.make(unlike(model));
    if (unlike(model).length === 0) return;
    throw new MezzanineError(
      'FFMPEG_FAILED',
      `FFmpeg gives the pieces of "${annotation.output}" different parameter sets.`,
      {
        remedy: 'Use another FFmpeg, or make it whole with --piece-length 0.',
      },
    );
  }

  private advance(piece: Piece, frames: number): void {
    const before = this.framesOf.get(piece) ?? 0;
    if (frames <= before) return;
    this.framesOf.set(piece, frames);
    this.frames += frames - before;
    this.controls.onProgress?.({ frames: this.frames, totalFrames: this.pieces.plan.format.frameCount });
  }
}
