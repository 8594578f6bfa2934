import { DPX_GENERIC_HEADER_BYTES } from '../payloads/images.js';
import type { PayloadKind } from '../payloads/kinds.js';
import { klvOf } from '../payloads/klv.js';
import type { Random } from '../tree/random.js';
import { times } from './sample-tuples.js';

const SIZES = [
  [1920, 1080],
  [3840, 2160],
  [4096, 2160],
] as const;
const DPX_HEADER_BYTES = 2048;

const hex = (digits: string): Buffer => Buffer.from(digits, 'hex');
const clipName = (random: Random): string => `clip-${random.bytes(3).toString('hex')}`;

function fields(write: 'writeInt32BE' | 'writeInt32LE' | 'writeFloatLE', ...values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes[write](value, 4 * index);
  return bytes;
}

/** A set's items each have a 2-byte tag and a 2-byte length. */
function localSet(key: string, items: Readonly<Record<string, Buffer>>): Buffer {
  const parts = Object.entries(items).flatMap(([tag, value]: [string, Buffer]): Buffer[] => [
    hex(tag.slice(2) + value.length.toString(16).padStart(4, '0')),
    value,
  ]);
  return klvOf(hex(key), Buffer.concat(parts));
}

function xmp(random: Random): Buffer {
  return Buffer.from(`<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
\t<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
\t\t<rdf:Description rdf:about="" xmlns:xmp="http://ns.adobe.com/xap/1.0/">
\t\t\t<xmp:Label>Café &amp; ${clipName(random)}</xmp:Label>
\t\t</rdf:Description>
\t</rdf:RDF>
</x:xmpmeta>
<?xpacket end="w"?>
`);
}

function ale(random: Random): Buffer {
  const clips = times(
    1 + random.below(8),
    (take: number): string => `${clipName(random)}\t0${take}:00:00:00\t0${take}:00:10:00`,
  );
  const lines = ['Heading', 'FIELD_DELIM\tTABS', 'FPS\t25', '', 'Column', 'Name\tStart\tEnd', '', 'Data', ...clips, ''];
  return Buffer.from(lines.join('\r\n'));
}

/** The header of a 10-bit RGB image. */
function dpx(random: Random): Buffer {
  const [width, height] = random.pick(SIZES);
  const header = Buffer.alloc(DPX_HEADER_BYTES);
  header.write('SDPX\0\0\0\0V2.0');
  header.writeUInt32BE(header.length, 4);
  const industryBytes = header.length - DPX_GENERIC_HEADER_BYTES;
  fields('writeInt32BE', header.length + 4 * width * height, 1, DPX_GENERIC_HEADER_BYTES, industryBytes).copy(
    header,
    16,
  );
  header.write(`${clipName(random)}.dpx`, 36);
  // It is not encrypted, and has one element.
  header.writeInt32BE(-1, 660);
  fields('writeInt32BE', 1, width, height).copy(header, 768);
  // RGB, linear, ten bits filled to 32, not compressed; then where the element starts.
  hex('3202020a00010000').copy(header, 800);
  header.writeUInt32BE(header.length, 808);
  return header;
}

function aces(random: Random): Buffer {
  const [width, height] = random.pick(SIZES);
  const window = fields('writeInt32LE', 0, 0, width - 1, height - 1);
  const halfFloats = (name: string): Buffer[] => [Buffer.from(`${name}\0`), fields('writeInt32LE', 1, 0, 1, 1)];
  const attributes: [string, string, Buffer][] = [
    ['channels', 'chlist', Buffer.concat([...['B', 'G', 'R'].flatMap(halfFloats), hex('00')])],
    ['comments', 'string', Buffer.from(clipName(random))],
    ['compression', 'compression', hex('00')],
    ['dataWindow', 'box2i', window],
    ['displayWindow', 'box2i', window],
    ['lineOrder', 'lineOrder', hex('00')],
    ['pixelAspectRatio', 'float', fields('writeFloatLE', 1)],
    ['screenWindowCenter', 'v2f', fields('writeFloatLE', 0, 0)],
    ['screenWindowWidth', 'float', fields('writeFloatLE', 1)],
  ];
  const parts = attributes.flatMap(([name, type, value]: [string, string, Buffer]): Buffer[] => [
    Buffer.from(`${name}\0${type}\0`),
    fields('writeInt32LE', value.length),
    value,
  ]);
  return Buffer.concat([...parts, hex('00')]);
}

/** An RGBA picture descriptor, with an instance's id, a rate, a width and a height. */
function mxf(random: Random): Buffer {
  const [width, height] = random.pick(SIZES);
  return localSet('060e2b34025301010d01010101012900', {
    '0x3c0a': random.bytes(16),
    '0x3001': fields('writeInt32BE', 25, 1),
    '0x3203': fields('writeInt32BE', width),
    '0x3202': fields('writeInt32BE', height),
  });
}

/** Each makes a payload that has the outer form of its kind. A DMCVT set's value is random bytes. */
export const SAMPLE_PAYLOADS: Readonly<Record<PayloadKind, (random: Random) => Buffer>> = {
  xmp,
  ale,
  dpx,
  aces,
  mxf,
  dmcvt: (random: Random): Buffer =>
    klvOf(hex('060e2b34025301010531020100000000'), random.bytes(40 + random.below(400))),
  dark: (random: Random): Buffer => random.bytes(1 + random.below(255)),
};
