import { MezzanineError } from '@wave-mezzanine/core';
import type { SampleData } from '@wave-mezzanine/isobmff';
import type { Layout, Tile } from '../layout/layout.js';
import type { Coding } from './coding.js';

/** One tile at one quality. */
export interface TileStream {
  readonly tile: Tile;
  /** The quality's name, for file names. */
  readonly name: string;
  /** 1 is best. */
  readonly ranking: number;
  readonly coding: Coding;
}

export type PictureTime = Omit<SampleData, 'data'>;

/** The same pictures of every stream, in decoding order, from an IDR picture on. */
export interface TileSegment {
  readonly times: readonly PictureTime[];
  /** For each stream, the one slice of each picture. */
  readonly slices: ReadonlyMap<TileStream, readonly Uint8Array[]>;
}

/** Coded tiles, whether they were encoded here or cut from another encoder's pictures. */
export interface TiledContent {
  readonly layout: Layout;
  /** Each tile's best comes before its others. */
  readonly streams: readonly TileStream[];
  readonly timescale: number;
  readonly frameCount: number;
  /** In the timescale. */
  readonly duration: number;
  readonly segments: AsyncIterable<TileSegment>;
  /** What the user can do if the tiles turn out not to merge. */
  readonly remedy: string;
}

export const streamsOf = ({ streams }: TiledContent, tile: Tile): TileStream[] =>
  streams.filter((stream: TileStream): boolean => stream.tile === tile);

export const streamText = ({ tile, name }: TileStream): string => `track ${tile.id} (${name})`;

export function unmergeable({ remedy }: TiledContent, why: string): MezzanineError {
  return new MezzanineError('VERIFICATION_FAILED', `The tiles cannot be merged: ${why}.`, { remedy });
}
