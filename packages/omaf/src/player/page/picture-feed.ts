import { isRandomAccess, nalKind, nalType } from '@wave-mezzanine/isobmff';
import type { Rectangle } from '../../format/packing.js';
import {
  annexBOf,
  chooseTiles,
  type CodedPicture,
  codedPictures,
  firstPicture,
  nalsOf,
} from '../../read/coded-pictures.js';
import { type ListedTrack, segmentAt } from '../../read/content.js';
import { pictureFormatOf, startingUnits, tilePlaces } from '../../read/picture-layout.js';
import { chooseTrack, isSharp, tilesInView, type Viewport } from '../choose-track.js';
import type { PlayableTrack } from '../playable.js';
import type { Decoder, StreamFormat } from './decoder.js';
import type { Decoders } from './decoders.js';
import type { Scene } from './scene.js';

export interface Picture {
  readonly frame: VideoFrame;
  /** In seconds. */
  readonly time: number;
  readonly duration: number;
  readonly segment: number;
  readonly scene: Scene;
}

export interface PictureSink {
  /** Resolves when another picture is wanted: to false if none ever will be. */
  hasRoom(): Promise<boolean>;
  take(picture: Picture): void;
}

interface Layout {
  readonly format: StreamFormat;
  readonly places: Scene['places'];
}

/** Leading pictures that refer to what came before their sync sample. */
const SKIPPED_LEADING_TYPES = [8, 9];

/** Fetches and decodes segments, and chooses the track and the tiles' qualities anew for each. */
export class PictureFeed {
  private readonly layouts = new Map<PlayableTrack, Layout>();

  constructor(
    readonly tracks: readonly PlayableTrack[],
    private readonly decoders: Decoders,
    private readonly viewport: () => Viewport,
  ) {}

  /** From this segment to the end, or until the sink wants no more. */
  async run(first: number, sink: PictureSink): Promise<void> {
    const waiting = new Map<number, Omit<Picture, 'frame'>>();
    const onFrame = (frame: VideoFrame): void => {
      const details = waiting.get(frame.timestamp);
      if (waiting.delete(frame.timestamp)) sink.take({ ...details!, frame });
      else frame.close();
    };
    let [track, decoder, syncCount] = [undefined as PlayableTrack | undefined, undefined as Decoder | undefined, 0];
    try {
      for (const [offset, { start, duration }] of this.tracks[0]!.media.segments.slice(first).entries()) {
        if (!(await sink.hasRoom())) return;
        const wanted = chooseTrack(this.tracks, this.viewport());
        const indexIn = ({ media }: PlayableTrack): number => segmentAt(media.segments, start + duration / 2);
        if (!track || (wanted !== track && (await wanted.media.segments[indexIn(wanted)]!.samples())[0]!.isSync)) {
          const { format } = await this.layoutOf(wanted, indexIn(wanted));
          await decoder?.flush();
          [track, decoder, syncCount] = [wanted, await this.decoders.for(format), 0];
          decoder.configure(format, onFrame);
        }
        const [tiles, scene] = await this.sceneOf(track);
        for await (const picture of codedPictures(track.media, indexIn(track), tiles)) {
          if (!(await sink.hasRoom())) return;
          const slice = firstSlice(picture);
          const isSync = slice !== undefined && isRandomAccess('hevc', slice);
          syncCount += Number(isSync);
          if (!slice || syncCount === 0 || (syncCount === 1 && SKIPPED_LEADING_TYPES.includes(nalType('hevc', slice))))
            continue;
          let timestamp = Math.round(1e6 * picture.time);
          // Nokia's tools give some pictures the same time.
          while (waiting.has(timestamp)) timestamp++;
          waiting.set(timestamp, { time: picture.time, duration: picture.duration, segment: first + offset, scene });
          await decoder!.decode({ data: annexBOf(track.media, picture, isSync), timestamp, isSync });
        }
      }
    } finally {
      await decoder?.flush();
    }
  }

  private async layoutOf(track: PlayableTrack, segment: number): Promise<Layout> {
    const known = this.layouts.get(track);
    if (known) return known;
    const tiles = await chooseTiles(track.listed);
    const picture = await firstPicture(track.media, tiles, segment);
    const format = { ...pictureFormatOf(startingUnits(track.media, picture)), codecs: track.media.entry.codecs };
    const [x, y] = [format.width, format.height];
    const places = (await tilePlaces(track.media, picture, tiles)).map(
      (place: Rectangle | undefined): Rectangle | undefined =>
        place && { left: place.left / x, top: place.top / y, width: place.width / x, height: place.height / y },
    );
    this.layouts.set(track, { format, places });
    return { format, places };
  }

  /** Tiles in view come in their best quality, and the others in their worst. */
  private async sceneOf(track: PlayableTrack): Promise<[ListedTrack[], Scene]> {
    const { listed, signalling } = track;
    const { places } = this.layouts.get(track)!;
    const inView = tilesInView(signalling, places, this.viewport());
    const tiles = await chooseTiles(listed, (tile: number): number => (inView.has(tile) ? 0 : Infinity));
    const isHigh = (await listed.tiles()).map(
      ([best]: readonly ListedTrack[], tile: number): boolean =>
        best === tiles[tile] && isSharp(track, places[tile], this.tracks),
    );
    return [tiles, { name: `track ${listed.id}`, signalling, places, isHigh }];
  }
}

function firstSlice(picture: CodedPicture): Uint8Array | undefined {
  return nalsOf(picture).find((nal: Uint8Array): boolean => nalKind('hevc', nal) === 'slice');
}
