import { type JobControls, sizeText, spansText } from '@wave-mezzanine/core';
import { crc32 } from 'node:zlib';
import type { Rectangle } from '../format/packing.js';
import { chooseTiles, firstPicture } from '../read/coded-pictures.js';
import type { ListedTrack } from '../read/content.js';
import { tilePlaces } from '../read/picture-layout.js';
import { fitsIn } from './check-packing.js';
import { checkPlace } from './check-place.js';
import { rowsOf, type TakePicture } from '../read/raw-pictures.js';
import { decodeStream } from './decode.js';
import type { Findings } from './report.js';
import { TileCodes } from './tile-codes.js';
import { bitstreamOf, checksumOf, type VideoStream } from './video-stream.js';

/** What a tile shows when it is decoded by itself. */
interface DecodedTile {
  readonly stream: VideoStream;
  readonly checksums: readonly number[];
  readonly codes: TileCodes;
}

interface PlacedTile extends DecodedTile {
  readonly rows: ReturnType<typeof rowsOf>;
  /** The numbers of the frames in which it differs from its part of the merged picture. */
  readonly wrong: number[];
}

/** How many times an extractor is decoded, so that every quality of every tile is used. */
export async function passesOf(listed: ListedTrack): Promise<number> {
  return Math.max(1, ...(await listed.tiles()).map(({ length }: readonly ListedTrack[]): number => length));
}

/**
 * Decodes the tiles alone, and then the tracks that a player shows. Each tile must equal its part of every merged
 * picture, so a code that was read once in the tile is known to lie at that place in every extractor.
 */
export class PictureCheck {
  private readonly tiles = new Map<ListedTrack, DecodedTile>();
  private frames = 0;

  constructor(
    private readonly findings: Findings,
    private readonly controls: JobControls,
    private readonly totalFrames: number,
  ) {}

  async addTile(stream: VideoStream): Promise<void> {
    const [checksums, codes] = [[] as number[], new TileCodes(stream)];
    const take = (picture: Uint8Array): Promise<void> => {
      checksums.push(crc32(picture));
      return codes.read(picture);
    };
    if (!(await this.decode(stream, [], take))) return;
    this.tiles.set(stream.listed, { stream, checksums, codes });
    this.findings.counts.tiles++;
    this.findings.counts.codes += codes.count;
  }

  /** Once every tile has been added. */
  judgeCodes(): void {
    const tiles = [...this.tiles.values()];
    const sizeOf = ({ stream }: DecodedTile): string => sizeText(stream.format);
    // Small tiles have no room for a code.
    const coded = new Set(tiles.filter(({ codes }: DecodedTile): boolean => codes.count > 0).map(sizeOf));
    for (const tile of tiles) {
      if (coded.has(sizeOf(tile))) tile.codes.judge(this.findings.about(tile.stream.listed.name, 'tile-code'));
      else
        this.findings.notes.add(
          `The tiles of ${sizeOf(tile)} show no codes, so only their signalling says where they belong.`,
        );
    }
  }

  async checkWhole(stream: VideoStream): Promise<void> {
    const { listed, track } = stream;
    const passes = await passesOf(listed);
    for (const qualities of await listed.tiles()) this.judgeOrder(qualities);
    for (let rank = 0; rank < passes; rank++) {
      const tiles = await chooseTiles(listed, (): number => rank);
      const places = await tilePlaces(track, await firstPicture(track, tiles), tiles);
      const placed = tiles.flatMap((tile: ListedTrack, index: number): PlacedTile[] =>
        this.place(stream, tile, places[index]),
      );
      const compare = (picture: Uint8Array, index: number): void => {
        for (const { rows, checksums, wrong } of placed)
          if (checksumOf(picture, rows) !== checksums[index]) wrong.push(index + 1);
      };
      if (!(await this.decode(stream, tiles, compare))) return;
      this.findings.counts.pictures += stream.frames;
      for (const { stream: tile, wrong } of placed.filter(({ wrong }: PlacedTile): boolean => wrong.length > 0)) {
        const message = `Its tile, ${tile.listed.name}, decodes differently when merged than alone, in frames ${spansText(wrong)}.`;
        this.findings.about(listed.name, 'merging')(message);
      }
    }
    this.findings.counts.decoded++;
  }

  private judgeOrder(qualities: readonly ListedTrack[]): void {
    const codes = qualities.map((one: ListedTrack): TileCodes['first'] => this.tiles.get(one)?.codes.first);
    for (const [index, code] of codes.entries()) {
      const better = codes[index - 1];
      if (code && better && code.qp <= better.qp)
        this.findings.about(
          qualities[index]!.name,
          'tile-code',
        )(`It shows ${code.label}, and is ranked below ${better.label}.`);
    }
  }

  private place(whole: VideoStream, listed: ListedTrack, place: Rectangle | undefined): PlacedTile[] {
    const tile = this.tiles.get(listed);
    // A tile that did not decode has a fault of its own.
    if (!tile) return [];
    const { name } = whole.listed;
    if (!place || !fitsIn(place, whole.format.width, whole.format.height)) {
      this.findings.about(name, 'merging')(`Its tile, ${listed.name}, has no place inside its pictures.`);
      return [];
    }
    if (tile.stream.frames !== whole.frames)
      this.findings.about(
        name,
        'timing',
      )(`It has ${whole.frames} samples, and its tile, ${listed.name}, has ${tile.stream.frames}.`);
    if (whole.isMapped) checkPlace(whole, tile.stream, place, this.findings);
    return [{ ...tile, rows: rowsOf(whole.format, place), wrong: [] }];
  }

  private async decode(
    { listed, track, format, frames }: VideoStream,
    tiles: readonly ListedTrack[],
    take: TakePicture,
  ): Promise<boolean> {
    const { signal, onProgress } = this.controls;
    const fault = await decodeStream(
      bitstreamOf(track, tiles),
      { format, expected: frames, signal },
      async (picture: Uint8Array, index: number): Promise<void> => {
        await take(picture, index);
        this.frames++;
        onProgress?.({ frames: Math.min(this.frames, this.totalFrames), totalFrames: this.totalFrames });
      },
    );
    if (fault) this.findings.about(listed.name, 'decoding')(fault);
    return !fault;
  }
}
