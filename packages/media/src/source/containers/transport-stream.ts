import { throwIfAborted } from '@wave-mezzanine/core';
import { type ReadAt, withFile } from '../../files/input-file.js';

/** A place where the counter of one stream's packets does not follow on: the file was joined there, or lost data. */
export interface CounterBreak {
  readonly position: number;
  readonly id: number;
}

/** What a transport stream's own packets show, and ffprobe does not. */
export interface TransportLayout {
  readonly breaks: readonly CounterBreak[];
  /** Where another recording starts, with other streams or codecs. FFmpeg must be given each by itself. */
  readonly recordings: readonly number[];
  /** The file ends within a packet. */
  readonly cut: boolean;
}

export const PACKET_BYTES = 188;
/** Plain, with a camera's timestamp before each packet, and with error correction after it. */
const STRIDES = [PACKET_BYTES, 192, 204];
const SYNC = 0x47;
const PADDING_ID = 0x1fff;
const BLOCK_BYTES = 1 << 20;
const PACKETS_TO_SYNC = 4;
const LOOK_AHEAD = PACKETS_TO_SYNC * 204;

const idAt = (block: Buffer, at: number): number => block.readUInt16BE(at + 1) & 0x1fff;
const payloadAt = (block: Buffer, at: number): Buffer =>
  block.subarray(at + 4 + (block[at + 3]! & 0x20 ? 1 + block[at + 4]! : 0), at + PACKET_BYTES);

/** What the packets of one stream carry, in bytes that start where ffprobe says a packet does. */
export function payloadIn(block: Buffer, id: number): Buffer {
  const payloads: Buffer[] = [];
  for (let at = 0; at + PACKET_BYTES <= block.length; at++) {
    if (block[at] !== SYNC || idAt(block, at) !== id) continue;
    payloads.push(payloadAt(block, at));
    at += PACKET_BYTES - 1;
  }
  return Buffer.concat(payloads);
}

/** Programme numbers and the ids of their tables, or stream ids and their codecs. */
type Table = Map<number, number>;

/** Reads the list of programmes, or one programme's list of streams, from a packet that starts one. */
function tableIn(payload: Buffer, id: number): { name: number; entries: Table } | undefined {
  const section = payload.subarray(1 + payload[0]!);
  if (section.length < 12 || section[0] !== (id === 0 ? 0 : 2) || section[6] !== 0) return undefined;
  const field = (at: number, bits: number): number => section.readUInt16BE(at) & (2 ** bits - 1);
  const end = Math.min(section.length, field(1, 12) - 1);
  const entries: Table = new Map();
  if (id === 0) {
    for (let at = 8; at + 4 <= end; at += 4) entries.set(field(at, 16), field(at + 2, 13));
    return { name: -1, entries };
  }
  for (let at = 12 + field(10, 12); at + 5 <= end; at += 5 + field(at + 3, 12))
    entries.set(field(at + 1, 13), section[at]!);
  return { name: field(3, 16), entries };
}

/** A broadcast adds and drops streams as it goes. It keeps the others as they are, and its counters run on. */
function replaces(before: Table, after: Table, counterBroke: boolean): boolean {
  const kept = [...after.keys()].filter((key: number): boolean => before.has(key));
  if (kept.some((key: number): boolean => before.get(key) !== after.get(key))) return true;
  return (kept.length < before.size || kept.length < after.size) && (counterBroke || kept.length === 0);
}

class PacketWalk {
  readonly breaks: CounterBreak[] = [];
  readonly recordings: number[] = [];
  private readonly counters = new Map<number, number>();
  private readonly tables = new Map<number, Table>();
  private lastProgrammeList = 0;

  visit(block: Buffer, at: number, position: number): void {
    const id = idAt(block, at);
    const control = block[at + 3]!;
    const hasPayload = control & 0x10;
    if (id === PADDING_ID || !hasPayload) return;
    const [before, counter] = [this.counters.get(id), control & 0xf];
    const broke = before !== undefined && counter !== (before + 1) % 16;
    this.counters.set(id, counter);
    if (broke) this.breaks.push({ position, id });

    const startsUnit = block[at + 1]! & 0x40;
    if (!startsUnit) return;
    if (id === 0) this.lastProgrammeList = position;
    else if (![...(this.tables.get(-1)?.values() ?? [])].includes(id)) return;
    const payload = payloadAt(block, at);
    const table = payload.length > 0 ? tableIn(payload, id) : undefined;
    if (!table) return;
    const earlier = this.tables.get(table.name);
    if (earlier && replaces(earlier, table.entries, broke) && this.lastProgrammeList > (this.recordings.at(-1) ?? 0)) {
      this.recordings.push(this.lastProgrammeList);
      for (const name of this.tables.keys()) if (name >= 0) this.tables.delete(name);
    }
    this.tables.set(table.name, table.entries);
  }
}

/** The distance between packets, if a row of them starts at `at`. */
function strideAt(block: Buffer, at: number): number | undefined {
  return STRIDES.find((stride: number): boolean => {
    for (let n = 0; n < PACKETS_TO_SYNC; n++) if ((block[at + n * stride] ?? SYNC) !== SYNC) return false;
    return true;
  });
}

export function readTransportLayout(path: string, signal: AbortSignal | undefined): Promise<TransportLayout> {
  return withFile(path, async (read: ReadAt, size: number): Promise<TransportLayout> => {
    const walk = new PacketWalk();
    let stride: number | undefined;
    let cut = false;
    for (let start = 0; start < size;) {
      throwIfAborted(signal);
      const block = await read(start, Math.min(BLOCK_BYTES + LOOK_AHEAD, size - start));
      let at = 0;
      while (at < Math.min(BLOCK_BYTES, block.length)) {
        stride = block[at] === SYNC ? (stride ?? strideAt(block, at)) : undefined;
        cut ||= stride !== undefined && at + PACKET_BYTES > block.length;
        if (stride && !cut) walk.visit(block, at, start + at);
        at += stride ?? 1;
      }
      start += at;
    }
    return { breaks: walk.breaks, recordings: walk.recordings, cut };
  });
}
