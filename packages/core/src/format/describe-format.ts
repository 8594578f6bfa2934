import { rateText } from '../time/frame-rate.js';
import { sizeText } from './resolution.js';
import type { AudioTrack, StreamFormat } from './stream-format.js';

/** All that the parts of one file must agree on. Formats with the same description can follow each other. */
export function describeFormat(format: StreamFormat): string {
  const { primaries, transfer, matrix, range } = format.colour;
  const channels = format.audioTracks.map((track: AudioTrack): number => track.channels).join('+');
  const shape = format.sar ? ` in ${format.sar.numerator}:${format.sar.denominator} pixels` : '';
  return `${sizeText(format)}${shape} at ${rateText(format.frameRate)} fps, ${format.pixelFormat} ${[primaries, transfer, matrix, range].join('/')}, ${channels} channels`;
}
