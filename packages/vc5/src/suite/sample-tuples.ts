import { blobLeaf } from '../tree/blob.js';
import { DEVICE, INTRINSIC, RULES, STREAM, usualType } from '../tree/classes.js';
import type { Random } from '../tree/random.js';
import { type Leaf, type Parent, textLeaf, type Tuple } from '../tree/tuple.js';
import { CURVE, familyOf, NEST, TYPES } from '../tree/types.js';
import { leafOf } from '../values/value-text.js';

const INTRINSIC_TAGS = [...RULES.get(INTRINSIC)!.children.keys()];
/** Tags whose value is a code or a flag. The standard may not define the larger numbers. */
const CODES = ['ALPM', 'CLSY', 'CDCS', 'TIMD'];
const PIXEL_FORMATS = ['R\nG\nB\n', 'R\fG\fB\fA\f', 'R\x10G\x10B\x10'];

export const times = <Value>(count: number, make: (index: number) => Value): Value[] =>
  Array.from({ length: count }, (_: unknown, index: number): Value => make(index));

/** `count` samples, each of `width` random numbers. */
function numbers(random: Random, tag: string, type: string, width: number = 1, count: number = 1): Leaf {
  const size = width * TYPES.get(type)!.element!;
  if (familyOf(type) === 'integer') return { tag, type, size, count, bytes: random.bytes(size * count) };
  return leafOf(tag, type, times(width * count, (): number => (1 + random.below(99_999)) / 1000).join(' '), size);
}

/** A profile with a header and an empty table of tags. */
function iccProfile(random: Random): Buffer {
  const profile = Buffer.alloc(132);
  profile.writeUInt32BE(profile.length);
  profile.write('\x04\x30\0\0mntrRGB XYZ ', 8, 'latin1');
  profile.write('acsp', 36, 'latin1');
  random.bytes(4).copy(profile, 52);
  return profile;
}

function simpleTuple(random: Random, tag: string): Leaf {
  const type = usualType(INTRINSIC, tag)!;
  if (tag === 'ICCP') return blobLeaf(tag, iccProfile(random));
  if (tag === 'PFMT') return blobLeaf(tag, Buffer.from(random.pick(PIXEL_FORMATS).padEnd(16, '\0')));
  if (tag === 'CFAP') return textLeaf(tag, type, random.pick(['RGGB', 'GRBG', 'GBRG', 'BGGR']));
  if (tag === 'TIMS')
    return textLeaf(tag, type, times(4, (): string => `${random.below(24)}`.padStart(2, '0')).join(':'));
  return CODES.includes(tag) ? leafOf(tag, type, `${random.below(2)}`) : numbers(random, tag, type);
}

export function simpleTuples(random: Random): Leaf[] {
  return INTRINSIC_TAGS.filter((tag: string): boolean => !RULES.has(tag)).map((tag: string): Leaf =>
    simpleTuple(random, tag),
  );
}

export function curves(random: Random): Parent[] {
  return INTRINSIC_TAGS.filter((tag: string): boolean => RULES.get(tag)?.type === CURVE).map((tag: string): Parent => {
    const children = RULES.get(tag)!.required.map((child: string): Leaf =>
      numbers(random, child, usualType(tag, child)!),
    );
    return { tag, type: CURVE, children };
  });
}

/** The descriptions grow by a character each, so four layers need every amount of padding. */
export function layers(random: Random, count: number): Parent[] {
  const name = random.pick(['View', 'Exposure', 'Eye & "lens"']);
  return times(count, (index: number): Parent => ({
    tag: 'LAYR',
    type: NEST,
    children: [leafOf('LAYN', 'S', `${index}`), textLeaf('LAYD', 'c', `${name} ${'I'.repeat(index + 1)}`)],
  }));
}

/** The tag, name, unit, type and width of a sensor's samples. */
const SENSORS = [
  ['ACCL', 'Accelerometer', 'm/s²', 's', 3],
  ['GYRO', 'Gyroscope', 'rad/s', 's', 3],
  ['MAGN', 'Magnetometer', 'µT', 's', 3],
  ['GPS5', 'Position and speed', 'deg', 'l', 5],
  ['SHUT', 'Exposure time', 's', 'f', 1],
  ['TMPC', 'Temperature', '°C', 'd', 1],
] as const;

export function device(random: Random, id: number, streams: number = SENSORS.length): Parent {
  const stream = ([tag, name, unit, type, width]: (typeof SENSORS)[number]): Tuple => ({
    tag: STREAM,
    type: NEST,
    children: [
      numbers(random, 'STMP', 'J'),
      textLeaf('STNM', 'u', name),
      textLeaf('SIUN', 'u', unit),
      leafOf('SCAL', 's', `${1 + random.below(1000)}`),
      numbers(random, tag, type, width, 1 + random.below(40)),
    ],
  });
  const header = [leafOf('DVID', 'L', `${id}`), textLeaf('DVNM', 'u', `Camera ${id}`), numbers(random, 'TICK', 'L')];
  return { tag: DEVICE, type: NEST, children: [...header, ...SENSORS.slice(0, streams).map(stream)] };
}
