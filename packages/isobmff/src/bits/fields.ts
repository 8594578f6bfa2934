import { FORMAT_LIMITS, unwritable, withinLimit } from '../errors.js';
import { BitReader } from './bit-reader.js';
import { BitWriter } from './bit-writer.js';

/** The members of `Value` that hold a `Kind`. */
export type KeyOf<Value, Kind> = {
  [Key in keyof Value]-?: NonNullable<Value[Key]> extends Kind ? Key : never;
}[keyof Value];
type ItemOf<List> = NonNullable<List> extends readonly (infer Item)[] ? Item : never;
type Bits = readonly boolean[];

/** Names a structure's fields in order. The same function reads the structure and writes it. */
export type Syntax<Value> = (fields: Fields<Value>) => void;

/**
 * Moves each field between the bits and a member of `value`, and returns it, so that later fields can depend on it.
 * A member that is absent is written as zero, false or empty.
 */
export class Fields<Value> {
  constructor(
    readonly io: BitReader | BitWriter,
    /** All that is being written, or what has been read so far. */
    readonly value: Value,
  ) {}

  uint(key: KeyOf<Value, number>, bits: number): number {
    const { io } = this;
    return io instanceof BitReader
      ? this.set(key, io.uint(bits))
      : this.put(key, 0, (n: number): unknown => io.uint(n, bits));
  }

  int(key: KeyOf<Value, number>, bits: number): number {
    const { io } = this;
    return io instanceof BitReader
      ? this.set(key, io.int(bits))
      : this.put(key, 0, (n: number): unknown => io.int(n, bits));
  }

  ue(key: KeyOf<Value, number>): number {
    const { io } = this;
    return io instanceof BitReader ? this.set(key, io.ue()) : this.put(key, 0, io.ue.bind(io));
  }

  se(key: KeyOf<Value, number>): number {
    const { io } = this;
    return io instanceof BitReader ? this.set(key, io.se()) : this.put(key, 0, io.se.bind(io));
  }

  flag(key: KeyOf<Value, boolean>): boolean {
    const { io } = this;
    return io instanceof BitReader ? this.set(key, io.flag()) : this.put<boolean>(key, false, io.flag.bind(io));
  }

  fourcc(key: KeyOf<Value, string>): string {
    const { io } = this;
    return io instanceof BitReader ? this.set(key, io.fourcc()) : this.put<string>(key, '', io.fourcc.bind(io));
  }

  /** Without a length, all that is left. */
  bytes(key: KeyOf<Value, Uint8Array>, length?: number): Uint8Array {
    const { io } = this;
    if (io instanceof BitReader) return this.set(key, io.bytes(length));
    return this.counted(key, this.put<Uint8Array>(key, new Uint8Array(length ?? 0), io.bytes.bind(io)), length);
  }

  /** Bits that are passed over in reading, and written as `filler`. */
  reserved(bits: number, filler: number = 0): void {
    if (this.io instanceof BitReader) this.io.skip(bits);
    else this.io.uint(filler, bits);
  }

  /** The length of a list or of some bytes that come later. */
  count(key: KeyOf<Value, ArrayLike<unknown>>, bits: number): number {
    if (this.io instanceof BitReader) return this.io.uint(bits);
    const { length } = (this.value[key] ?? []) as ArrayLike<unknown>;
    this.io.uint(length, bits);
    return length;
  }

  group<Key extends keyof Value>(key: Key, syntax: Syntax<NonNullable<Value[Key]>>): NonNullable<Value[Key]> {
    const inner = (this.io instanceof BitReader ? this.set(key, {}) : (this.value[key] ?? {})) as NonNullable<
      Value[Key]
    >;
    syntax(new Fields(this.io, inner));
    return inner;
  }

  /** A flag that says whether the group follows. */
  optional<Key extends keyof Value>(key: Key, syntax: Syntax<NonNullable<Value[Key]>>): void {
    const isPresent = this.value[key] !== undefined;
    if (this.io instanceof BitReader ? this.io.flag() : this.io.flag(isPresent) && isPresent) this.group(key, syntax);
  }

  /** Groups of at least one bit each. With `rest` as the count, they go on to the end. */
  list<Key extends keyof Value>(
    key: Key,
    count: number | 'rest',
    syntax: (fields: Fields<ItemOf<Value[Key]>>, index: number) => void,
  ): void {
    this.values(key, count, (item: Fields<{ item: ItemOf<Value[Key]> }>, index: number): unknown =>
      item.group('item', (fields: unknown): void => syntax(fields as Fields<ItemOf<Value[Key]>>, index)),
    );
  }

  /** A list of plain values, each of which `syntax` knows as `item`. */
  values<Key extends keyof Value>(
    key: Key,
    count: number | 'rest',
    syntax: (fields: Fields<{ item: ItemOf<Value[Key]> }>, index: number) => unknown,
  ): void {
    const { io } = this;
    const one = new Fields(io, {} as { item: ItemOf<Value[Key]> });
    if (io instanceof BitWriter) {
      const items = (this.value[key] ?? []) as ItemOf<Value[Key]>[];
      for (const [index, item] of this.counted(key, items, count === 'rest' ? undefined : count).entries()) {
        one.value.item = item;
        syntax(one, index);
      }
      return;
    }
    if (count !== 'rest') io.need(count);
    const items = this.set<unknown[]>(key, []);
    while (count === 'rest' ? io.bitsLeft > 0 : items.length < count) {
      syntax(one, items.length);
      withinLimit(items.push(one.value.item), FORMAT_LIMITS.maxListLength, `or more entries in the ${io.name}`);
    }
  }

  uints(key: KeyOf<Value, readonly number[]>, count: number | 'rest', bits: number): void {
    this.values(key, count, (one: unknown): number => (one as Fields<{ item: number }>).uint('item', bits));
  }

  fourccs(key: KeyOf<Value, readonly string[]>, count: number | 'rest'): void {
    this.values(key, count, (one: unknown): string => (one as Fields<{ item: string }>).fourcc('item'));
  }

  /** Bits that are kept as they are. `pass` has only to read past them. */
  verbatim(key: KeyOf<Value, Bits>, pass: (reader: BitReader) => void): void {
    const { io } = this;
    if (io instanceof BitWriter) return ((this.value[key] ?? []) as Bits).forEach(io.flag.bind(io));
    const start = io.position;
    pass(io);
    const length = withinLimit(io.position - start, FORMAT_LIMITS.maxListLength, `bits in the ${io.name}`);
    io.position = start;
    this.set(key, Array.from({ length }, io.flag.bind(io)));
  }

  private set<Kind>(key: keyof Value, value: Kind): Kind {
    return ((this.value as Record<keyof Value, unknown>)[key] = value);
  }

  private put<Kind>(key: keyof Value, fallback: Kind, write: (value: Kind) => unknown): Kind {
    const value = (this.value[key] ?? fallback) as Kind;
    write(value);
    return value;
  }

  private counted<List extends ArrayLike<unknown>>(key: keyof Value, list: List, length: number | undefined): List {
    if (length === undefined || list.length === length) return list;
    throw unwritable(`The ${this.io.name} needs ${length} of "${String(key)}", and has ${list.length}.`);
  }
}

export function readFields<Value>(syntax: Syntax<Value>, bytes: Uint8Array, name: string): Value {
  const fields = new Fields(new BitReader(bytes, name), {} as Value);
  syntax(fields);
  return fields.value;
}

export function writeFields<Value>(syntax: Syntax<Value>, value: Value, name: string): Uint8Array {
  const writer = new BitWriter(name);
  syntax(new Fields(writer, value));
  return writer.finish();
}
