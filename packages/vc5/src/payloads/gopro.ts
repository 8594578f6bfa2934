import { isUtf8 } from 'node:buffer';
import { DEVICE, STREAMING } from '../tree/classes.js';
import { FIELDS, readingLimits } from '../tree/limits.js';
import {
  isTag,
  type Leaf,
  paddingOf,
  type Parent,
  storedLength,
  textLeaf,
  type Tuple,
  TUPLE_HEADER_BYTES,
} from '../tree/tuple.js';
import { CLASS, NEST, TYPES } from '../tree/types.js';
import { textIfAny } from '../values/value-text.js';
import { isMp4, readGpmfTrack } from './mp4-track.js';
import { damaged, type SourceFile, unsupported } from './source-file.js';

/** The types that mean the same in a camera's GPMF and in VC-5. */
const SHARED_TYPES = 'bBsSlLjJfdFG';
/** A camera's `U` is a date in characters, where VC-5's is a label. */
const TEXT_TYPES = 'cuU';

export const isGpmf = (head: Buffer): boolean => head.toString('latin1', 0, 5) === `${DEVICE}\0`;

/** A camera writes Latin-1, pads with zeros, and lists several strings as samples. VC-5 has one string of UTF-8. */
function cameraText({ size, count = 1, bytes }: Leaf): string | undefined {
  const step = size > 1 && count > 1 ? size : bytes.length;
  const strings: string[] = [];
  for (let at = 0; at < bytes.length; at += step) {
    const string = bytes.subarray(at, at + step);
    const length = string.findLastIndex((byte: number): boolean => byte !== 0) + 1;
    strings.push(string.toString(isUtf8(string) ? 'utf8' : 'latin1', 0, length));
  }
  return /[^\P{Cc}\t\n\r]/u.test(strings.join()) ? undefined : strings.join();
}

/** Gives undefined for a value that VC-5 has no type for. */
function translate(leaf: Leaf): Leaf | undefined {
  const { tag, type, size } = leaf;
  if (TEXT_TYPES.includes(type)) {
    const text = cameraText(leaf);
    return text === undefined ? undefined : textLeaf(tag, 'u', text);
  }
  if (!SHARED_TYPES.includes(type) || size % TYPES.get(type)!.element! !== 0) return undefined;
  return type === 'F' && textIfAny(leaf) === undefined ? undefined : leaf;
}

/** One class, or as many as a long recording needs. */
function classesOf(devices: readonly Tuple[]): Parent[] {
  const groups: Tuple[][] = [];
  let room = 0;
  for (const device of devices) {
    const length = storedLength([device]);
    if (length > room) {
      groups.push([]);
      room = FIELDS.size;
    }
    groups.at(-1)!.push(device);
    room -= length;
  }
  return groups.map((children: Tuple[]): Parent => ({ tag: STREAMING, type: CLASS, children }));
}

/** Reads the GPMF track of a camera's MP4, or a file of bare GPMF, as streaming classes. */
export async function readCameraMetadata(file: SourceFile, notify: (message: string) => void): Promise<Parent[]> {
  const withinLimits = readingLimits(file.path);
  const keptAsBytes = new Set<string>();

  // Unlike VC-5's, every header here has a size and a count.
  function readTuples(bytes: Buffer, depth: number): Tuple[] {
    const tuples: Tuple[] = [];
    for (let at = 0; at < bytes.length;) {
      if (bytes[at] === 0 && bytes.subarray(at).every((byte: number): boolean => byte === 0)) break;
      withinLimits(depth);
      const [tag, from] = [bytes.toString('latin1', at, at + 4), at + TUPLE_HEADER_BYTES];
      if (from > bytes.length || !isTag(tag)) throw damaged(file.path, 'its GPMF has a tuple with no proper header');
      const [code, size, count] = [bytes[at + 4]!, bytes[at + 5]!, bytes.readUInt16BE(at + 6)];
      const value = bytes.subarray(from, from + size * count);
      if (value.length < size * count) throw damaged(file.path, `its GPMF ends inside ${tag}`);
      if (code === 0) tuples.push({ tag, type: NEST, children: readTuples(value, depth + 1) });
      else {
        const leaf = { tag, type: String.fromCharCode(code), size, count, bytes: value };
        const translated = translate(leaf);
        if (!translated) keptAsBytes.add(tag);
        tuples.push(translated ?? { ...leaf, type: 'B' });
      }
      at = from + value.length + paddingOf(value.length);
    }
    return tuples;
  }

  const head = await file.read(0, TUPLE_HEADER_BYTES);
  if (!isMp4(head) && !isGpmf(head)) throw unsupported(file.path, 'it is neither an MP4 file nor GPMF');
  const samples = isGpmf(head) ? [await file.read(0, file.size)] : await readGpmfTrack(file);
  const devices = samples.flatMap((sample: Buffer): Tuple[] => readTuples(sample, 1));
  if (devices.length === 0) throw unsupported(file.path, 'its GPMF track is empty');
  if (keptAsBytes.size > 0)
    notify(`VC-5 has no type for ${[...keptAsBytes].join(', ')}, so their bytes are kept as type B`);
  return classesOf(devices);
}
