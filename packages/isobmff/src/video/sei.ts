import { BitReader } from '../bits/bit-reader.js';
import { BitWriter } from '../bits/bit-writer.js';
import { FORMAT_LIMITS, withinLimit } from '../errors.js';
import { escapeNal, NAL_HEADER_SIZE, NAL_TYPES, unescapeNal, type VideoCodec } from './nal.js';

export interface SeiMessage {
  readonly type: number;
  readonly payload: Uint8Array;
}

export const SEI_TYPES = {
  bufferingPeriod: 0,
  pictureTiming: 1,
  userData: 5,
  masteringDisplay: 137,
  lightLevel: 144,
  alternativeTransfer: 147,
} as const;

const PREFIX_HEADERS = { avc: Uint8Array.of(NAL_TYPES.avc.sei), hevc: Uint8Array.of(NAL_TYPES.hevc.sei << 1, 1) };

function readSum(reader: BitReader): number {
  for (let sum = 0; ;) {
    const byte = reader.uint(8);
    sum += byte;
    if (byte < 255) return sum;
  }
}

function writeSum(writer: BitWriter, sum: number): void {
  for (let left = sum; left >= 0; left -= 255) writer.uint(Math.min(left, 255), 8);
}

export function readSei(codec: VideoCodec, nal: Uint8Array): SeiMessage[] {
  const reader = new BitReader(unescapeNal(nal), 'SEI');
  reader.skip(8 * NAL_HEADER_SIZE[codec]);
  const end = reader.position + reader.bitsBeforeStop();
  const messages: SeiMessage[] = [];
  while (reader.position < end) {
    const message = { type: readSum(reader), payload: reader.bytes(readSum(reader)) };
    withinLimit(messages.push(message), FORMAT_LIMITS.maxBoxesInBox, 'or more messages in an SEI');
  }
  return messages;
}

/** One NAL unit. By default it goes before the slices, and belongs to the lowest layer. */
export function writeSei(
  codec: VideoCodec,
  messages: readonly SeiMessage[],
  header: Uint8Array = PREFIX_HEADERS[codec],
): Uint8Array {
  const writer = new BitWriter('SEI').bytes(header);
  for (const { type, payload } of messages) {
    writeSum(writer, type);
    writeSum(writer, payload.length);
    writer.bytes(payload);
  }
  return escapeNal(writer.stop().finish());
}
