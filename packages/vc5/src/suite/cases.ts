import { PAYLOAD_KINDS, type PayloadKind, PAYLOADS } from '../payloads/kinds.js';
import { payloadClass } from '../payloads/payload-class.js';
import { fileLeaves } from '../payloads/side-files.js';
import { chunkOf, inChunks } from '../tree/arrange.js';
import { allows } from '../tree/classes.js';
import { type Random, seededRandom } from '../tree/random.js';
import type { Chunk, Tuple } from '../tree/tuple.js';
import { SAMPLE_PAYLOADS } from './sample-payloads.js';
import { curves, device, layers, simpleTuples, times } from './sample-tuples.js';

/** The cases of one folder, by name. */
type Cases = Record<string, Chunk[]>;

/** Each side of the longest sample, a prime, and one whose chunk is too long for 16 bits of segments. */
const DARK_LENGTHS = [1, 255, 256, 257, 300_000];

const whole = (tuples: readonly Tuple[]): Chunk[] => [chunkOf(tuples)];

function eachAlone(tuples: readonly Tuple[]): Cases {
  return Object.fromEntries(tuples.map((tuple: Tuple): [string, Chunk[]] => [tuple.tag, whole([tuple])]));
}

/** `make` gives new values each time, so the repeats of a tag differ and show which one a decoder keeps. */
function arrangements(random: Random, make: () => Tuple[]): Cases {
  return {
    all: whole(make()),
    shuffled: whole(random.shuffled(make())),
    chunks: inChunks(make(), 3),
    repeats: inChunks(random.shuffled([...make(), ...make()]), 2),
  };
}

function payload(random: Random, kind: PayloadKind, withFile: boolean = false): Tuple {
  const time = (year: number): string => new Date(Date.UTC(year, 0, 1 + random.below(365))).toISOString();
  const file = withFile ? fileLeaves({ PATH: `file:///clips/sample.${kind}`, FCDT: time(2023), FMDT: time(2024) }) : [];
  return payloadClass(kind, SAMPLE_PAYLOADS[kind](random), 'sample', { file });
}

function payloadCases(random: Random, kind: PayloadKind): Cases {
  const cases: Cases = { plain: whole([payload(random, kind)]) };
  if (allows(PAYLOADS[kind].classTag, 'PATH')) cases['with-file'] = whole([payload(random, kind, true)]);
  if (kind !== 'dark') return cases;
  const vendor = random.bytes(16).toString('hex');
  cases['uuid'] = whole([payloadClass(kind, SAMPLE_PAYLOADS.dark(random), 'sample', { vendor })]);
  for (const length of DARK_LENGTHS)
    cases[`length-${length}`] = whole([payloadClass(kind, random.bytes(length), 'sample')]);
  return cases;
}

function multiclassCases(random: Random): Cases {
  const payloads = (): Tuple[] => PAYLOAD_KINDS.map((kind: PayloadKind): Tuple => payload(random, kind));
  const all = (): Tuple[] => [...chunkOf([...simpleTuples(random), device(random, 1)]).children, ...payloads()];
  return {
    extrinsic: whole(payloads()),
    all: whole(all()),
    shuffled: whole(random.shuffled(all())),
    chunks: inChunks(all(), 3),
  };
}

const FOLDERS: Readonly<Record<string, (random: Random) => Cases>> = {
  simple: (random: Random): Cases => ({
    ...eachAlone(simpleTuples(random)),
    ...arrangements(random, (): Tuple[] => simpleTuples(random)),
  }),
  nested: (random: Random): Cases => ({
    ...eachAlone([...curves(random), ...layers(random, 1)]),
    curves: whole(curves(random)),
    layers: whole(layers(random, 4)),
  }),
  complex: (random: Random): Cases =>
    arrangements(random, (): Tuple[] => [...simpleTuples(random), ...curves(random), ...layers(random, 2)]),
  streaming: (random: Random): Cases => ({
    'one-stream': whole([device(random, 1, 1)]),
    'one-device': whole([device(random, 1)]),
    devices: whole(times(3, (index: number): Tuple => device(random, index + 1))),
    chunks: inChunks(
      times(6, (): Tuple => device(random, 1)),
      3,
    ),
  }),
  multiclass: multiclassCases,
};

/** The cases of each folder. A folder has its own random numbers, so a change to one leaves the others as they are. */
export function suiteCases(seed: number): Map<string, Cases> {
  const folders = new Map<string, Cases>();
  for (const [name, make] of Object.entries(FOLDERS)) folders.set(name, make(seededRandom(`${seed} ${name}`)));
  for (const kind of PAYLOAD_KINDS) folders.set(kind, payloadCases(seededRandom(`${seed} ${kind}`), kind));
  return folders;
}
