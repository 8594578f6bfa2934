import type { XmlElement } from '@wave-mezzanine/isobmff';
import {
  coverageDescriptor,
  packingDescriptor,
  preselectionDescriptor,
  qualityDescriptor,
} from '../format/descriptors.js';
import type { Merge, Tile } from '../layout/layout.js';
import { mergeRanking, tileRanking, tileSignalling } from '../layout/layout-signalling.js';
import type { Coding } from '../merge/coding.js';
import { streamsOf, type TiledContent, type TileStream } from '../merge/tiled-content.js';
import { DashStream, frameRateText, mpdOf, type SegmentNames, videoSet } from './dash.js';
import type { Sound } from './sound.js';
import type { StagedFiles } from './staged-files.js';
import { bestStreams, extractorTrack, TILED_BRAND, type TiledSamples, tileIdsOf, tileTrack } from './tiled-tracks.js';
import type { OutputTrack } from './tracks.js';

export interface DashNaming {
  readonly name: string;
  readonly segmentNames: SegmentNames;
}

/** Viewport-dependent DASH: a set for each tile, for each extractor, and for any sound. */
export class TiledDash {
  private readonly streams = new Map<TileStream | Merge, DashStream>();
  readonly soundStream: DashStream | undefined;

  constructor(
    private readonly content: TiledContent,
    coding: Coding,
    private readonly sound: Sound | undefined,
    files: StagedFiles,
    { name, segmentNames }: DashNaming,
  ) {
    for (const stream of content.streams) {
      const own = `${name}.${stream.name}.tile${stream.tile.id}`;
      this.streams.set(stream, new DashStream(files, tileTrack(content, stream), segmentNames.video, own));
    }
    for (const merge of content.layout.merges) {
      const own = merge.name === '' ? name : `${name}.${merge.name}`;
      this.streams.set(
        merge,
        new DashStream(files, extractorTrack(content, merge, coding), segmentNames.extractor, own),
      );
    }
    this.soundStream = sound && new DashStream(files, sound.track, segmentNames.audio, name);
  }

  async start(): Promise<void> {
    const trackOf = (stream: TileStream): OutputTrack => this.streams.get(stream)!.track;
    for (const [of, stream] of this.streams)
      await stream.start([TILED_BRAND], 'rows' in of ? bestStreams(this.content, of).map(trackOf) : []);
    await this.soundStream?.start([]);
  }

  async add(samples: TiledSamples): Promise<void> {
    for (const [of, stream] of this.streams) await stream.add(samples(of));
  }

  mpd(): string {
    const { layout } = this.content;
    const sets = [
      ...layout.tiles.map((tile: Tile): XmlElement => this.tileSet(tile)),
      ...layout.merges.map((merge: Merge): XmlElement => this.extractorSet(merge)),
      ...(this.sound ? [this.sound.adaptationSet(this.soundStream!, this.seconds)] : []),
    ];
    return mpdOf(layout, this.seconds, this.streams.get(layout.merges[0]!)!.longestSeconds, sets);
  }

  private get seconds(): number {
    return this.content.duration / this.content.timescale;
  }

  private representation(of: TileStream | Merge, id: string, qualityRanking?: number, more?: XmlElement): XmlElement {
    const { frameCount, duration, timescale } = this.content;
    const attributes = { frameRate: frameRateText(frameCount, duration, timescale), startWithSAP: 1, qualityRanking };
    return this.streams.get(of)!.representation(id, this.seconds, attributes, more ? [more] : []);
  }

  private tileSet(tile: Tile): XmlElement {
    const { layout } = this.content;
    const [streams, { coverage }] = [streamsOf(this.content, tile), tileSignalling(layout, tile)];
    // Where resolutions differ, the extractors have the rankings.
    const ranked = layout.merges.length === 1 ? coverage : undefined;
    const representations = streams.map((stream: TileStream, index: number): XmlElement => {
      const descriptor = ranked && qualityDescriptor(tileRanking(ranked, stream.ranking));
      return this.representation(stream, `${tile.id}-${index + 1}`, stream.ranking, descriptor);
    });
    const descriptors = [packingDescriptor(), coverage && coverageDescriptor(coverage)];
    return videoSet(this.streams.get(streams[0]!)!.track, TILED_BRAND, layout, [...descriptors, ...representations]);
  }

  private extractorSet(merge: Merge): XmlElement {
    const { layout } = this.content;
    const ranking = mergeRanking(layout, merge);
    return videoSet(this.streams.get(merge)!.track, TILED_BRAND, layout, [
      packingDescriptor(),
      ranking && qualityDescriptor(ranking),
      preselectionDescriptor(`ext${merge.id}`, [merge.id, ...tileIdsOf(merge)]),
      this.representation(merge, String(merge.id)),
    ]);
  }
}
