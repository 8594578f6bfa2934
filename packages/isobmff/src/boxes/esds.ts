import { BitReader } from '../bits/bit-reader.js';
import { BitWriter } from '../bits/bit-writer.js';
import { type Fields, readFields, type Syntax, writeFields } from '../bits/fields.js';
import { damaged } from '../errors.js';
import { defineFullBox } from './box.js';

/** What `esds` says of a stream. */
export interface ElementaryStream {
  /** 0x40 for AAC. */
  readonly objectType: number;
  readonly bufferSize: number;
  readonly maxBitrate: number;
  readonly averageBitrate: number;
  /** For AAC, the AudioSpecificConfig. */
  readonly config?: Uint8Array;
}

const TAGS = { stream: 3, decoder: 4, specific: 5, syncLayer: 6 } as const;
/** The stream type, and a reserved 1. */
const AUDIO_STREAM = 0x15;

/** An MPEG-4 descriptor is a tag, a length at seven bits a byte, and its fields. */
function descriptor({ io, value }: Fields<ElementaryStream>, tag: number, syntax: Syntax<ElementaryStream>): void {
  if (io instanceof BitWriter) {
    const body = writeFields(syntax, value, io.name);
    io.uint(tag, 8);
    for (const shift of [21, 14, 7, 0]) io.flag(shift > 0).uint((body.length >> shift) & 0x7f, 7);
    io.bytes(body);
    return;
  }
  if (io.uint(8) !== tag) throw damaged(`The ${io.name} lacks descriptor ${tag}.`);
  let length = 0;
  for (let more = true; more; length = 128 * length + io.uint(7)) more = io.flag();
  Object.assign(value, readFields(syntax, io.bytes(length), io.name));
}

function decoderConfig(f: Fields<ElementaryStream>): void {
  f.uint('objectType', 8);
  f.reserved(8, AUDIO_STREAM);
  f.uint('bufferSize', 24);
  f.uint('maxBitrate', 32);
  f.uint('averageBitrate', 32);
  if (f.io instanceof BitReader ? f.io.bitsLeft > 0 : f.value.config)
    descriptor(f, TAGS.specific, (specific: Fields<ElementaryStream>): void => void specific.bytes('config'));
}

function stream(f: Fields<ElementaryStream>): void {
  const { io } = f;
  f.reserved(16);
  if (io instanceof BitReader) {
    const flags = io.uint(8);
    if (flags & 0x80) io.skip(16);
    if (flags & 0x40) io.skip(8 * io.uint(8));
    if (flags & 0x20) io.skip(16);
  } else f.reserved(8);
  descriptor(f, TAGS.decoder, decoderConfig);
  if (io instanceof BitWriter)
    descriptor(f, TAGS.syncLayer, (layer: Fields<ElementaryStream>): void => layer.reserved(8, 2));
}

export const esds = defineFullBox('esds', (f: Fields<ElementaryStream>): void => descriptor(f, TAGS.stream, stream));
