import {
  audioSampleEntry,
  CHANNEL_COUNT_SCHEME,
  element,
  type SampleData,
  type XmlElement,
} from '@wave-mezzanine/isobmff';
import type { DashStream } from './dash.js';
import type { InputTrack, TimedEdit } from './mp4-input.js';
import type { OutputTrack } from './tracks.js';

/** A sound track that is copied, a piece at a time, beside the pictures. */
export class Sound {
  readonly track: OutputTrack;
  private next = 0;
  /** When the next sample plays, in seconds. */
  private time: number;

  constructor(
    private readonly input: InputTrack,
    id: number,
  ) {
    const { entry, edits, description, track } = input;
    const { timescale } = track;
    this.track = { id, handler: 'soun', timescale, sampleEntry: entry, codecs: description.codecs, edits };
    const gap = edits[0]?.mediaTime === -1 ? edits[0].seconds : 0;
    this.time = gap - (edits.find(({ mediaTime }: TimedEdit): boolean => mediaTime >= 0)?.mediaTime ?? 0) / timescale;
  }

  /** The next samples that start before this time, and at first always one. */
  async until(seconds: number): Promise<SampleData[]> {
    const [{ samples, read }, taken] = [this.input, [] as SampleData[]];
    for (; this.next < samples.length && (this.time < seconds || this.next === 0); this.next++) {
      taken.push(await read(samples[this.next]!));
      this.time += samples[this.next]!.duration / this.track.timescale;
    }
    return taken;
  }

  adaptationSet(stream: DashStream, seconds: number): XmlElement {
    const { id, codecs, timescale } = this.track;
    const { channels, sampleRate } = audioSampleEntry.read(this.input.entry);
    const layout = element('AudioChannelConfiguration', { schemeIdUri: CHANNEL_COUNT_SCHEME, value: channels });
    const attributes = { audioSamplingRate: sampleRate || timescale, startWithSAP: 1 };
    return element('AdaptationSet', { id, mimeType: 'audio/mp4', codecs, segmentAlignment: true }, [
      stream.representation(String(id), seconds, attributes, [layout]),
    ]);
  }
}

export const isAac = ({ description }: InputTrack): boolean => /^mp4a\.40\.(2|5|29)$/.test(description.codecs);
