import { BitReader } from '../bits/bit-reader.js';
import { BitWriter } from '../bits/bit-writer.js';
import { concatBytes } from '../bits/bytes.js';
import { type Fields, readFields, type Syntax, writeFields } from '../bits/fields.js';
import { damaged, FORMAT_LIMITS, required, withinLimit } from '../errors.js';

/** A box stays bytes until a definition reads it, so one that nobody knows is written back as it came. */
export interface Box {
  readonly type: string;
  /** All that follows the size and the type. */
  readonly body: Uint8Array;
}

export interface BoxHeader {
  readonly type: string;
  /** With the header. */
  readonly size: number;
  readonly headerSize: number;
}

export const BOX_HEADER_SIZE = 8;

const nameOf = (type: string): string => `${JSON.stringify(type)} box`;

/** `room` is how many bytes there are from the start of the box to the end of what holds it. */
export function readBoxHeader(bytes: Uint8Array, room: number): BoxHeader {
  const reader = new BitReader(bytes, 'header of a box');
  const [stated, type] = [reader.uint(32), reader.fourcc()];
  const size = stated === 1 ? reader.uint(64) : stated || room;
  const headerSize = reader.position / 8;
  if (size < headerSize || size > room)
    throw damaged(`The ${nameOf(type)} claims ${size} bytes, where there are ${room}.`);
  return { type, size, headerSize };
}

export function boxHeader(type: string, bodySize: number): Uint8Array {
  const [writer, size] = [new BitWriter(nameOf(type)), BOX_HEADER_SIZE + bodySize];
  return (
    size < 2 ** 32
      ? writer.uint(size, 32).fourcc(type)
      : writer
          .uint(1, 32)
          .fourcc(type)
          .uint(size + 8, 64)
  ).finish();
}

/** Splits bytes into the boxes that lie side by side in them. The bodies share their memory. */
export function readBoxes(bytes: Uint8Array): Box[] {
  const boxes: Box[] = [];
  for (let rest = bytes; rest.length > 0;) {
    // QuickTime may end a list of boxes with four zeros.
    if (rest.length === 4 && !rest.some(Boolean)) break;
    const { type, size, headerSize } = readBoxHeader(rest, rest.length);
    withinLimit(
      boxes.push({ type, body: rest.subarray(headerSize, size) }),
      FORMAT_LIMITS.maxBoxesInBox,
      'or more boxes',
    );
    rest = rest.subarray(size);
  }
  return boxes;
}

export function writeBoxes(boxes: readonly Box[]): Uint8Array {
  return concatBytes(boxes.flatMap(({ type, body }: Box): Uint8Array[] => [boxHeader(type, body.length), body]));
}

/** A box that holds only boxes. Those that are `undefined` are left out. */
export function container(type: string, ...children: readonly (Box | undefined)[]): Box {
  return { type, body: writeBoxes(children.filter((child: Box | undefined): child is Box => child !== undefined)) };
}

export function boxesOfType(boxes: readonly Box[], type: string): Box[] {
  return boxes.filter((box: Box): boolean => box.type === type);
}

/** The boxes inside the container that `path` leads to, such as `'mdia', 'minf'`. None where there is no such box. */
export function boxesIn(boxes: readonly Box[], ...path: readonly string[]): readonly Box[] {
  return path.reduce((level: readonly Box[], type: string): readonly Box[] => {
    const [found] = boxesOfType(level, type);
    return found ? readBoxes(found.body) : [];
  }, boxes);
}

export interface BoxDefinition<Value> {
  readonly type: string;
  /** Reads a box of any type that has this layout. */
  read(box: Box): Value;
  make(value: Value, type?: string): Box;
  /** Reads the first box of this type. */
  find(boxes: readonly Box[]): Value | undefined;
  /** As `find`, where a file without the box is damaged. */
  get(boxes: readonly Box[]): Value;
}

/**
 * Defines a box for reading and writing alike.
 *
 * @example
 * const pasp = defineBox('pasp', (f: Fields<{ across: number; down: number }>): void => {
 *   f.uint('across', 32);
 *   f.uint('down', 32);
 * });
 */
export function defineBox<Value>(type: string, syntax: Syntax<Value>): BoxDefinition<Value> {
  const read = (box: Box): Value => readFields(syntax, box.body, nameOf(box.type));
  const find = (boxes: readonly Box[]): Value | undefined => {
    const [found] = boxesOfType(boxes, type);
    return found && read(found);
  };
  return {
    type,
    read,
    find,
    get: (boxes: readonly Box[]): Value => required(find(boxes), nameOf(type)),
    make: (value: Value, as: string = type): Box => ({ type: as, body: writeFields(syntax, value, nameOf(as)) }),
  };
}

/** What a full box starts with. Both are written as 0 where absent. */
export interface FullBox {
  readonly version?: number | undefined;
  readonly flags?: number | undefined;
}

export type FullBoxHead = Readonly<Record<keyof FullBox, number>>;

export function defineFullBox<Value>(
  type: string,
  syntax: (fields: Fields<Value>, head: FullBoxHead) => void,
): BoxDefinition<Value & FullBox> {
  return defineBox(type, (fields: unknown): void => {
    const head = fields as Fields<FullBox>;
    syntax(fields as Fields<Value>, { version: head.uint('version', 8), flags: head.uint('flags', 24) });
  });
}

/** Ends a syntax with the boxes that fill the rest. */
export function childBoxes<Value extends { readonly boxes: readonly Box[] }>({ io, value }: Fields<Value>): void {
  if (io instanceof BitReader) Object.assign(value, { boxes: readBoxes(io.bytes()) });
  else io.bytes(writeBoxes(value.boxes));
}
