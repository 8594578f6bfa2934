import { availableParallelism, freemem, totalmem } from 'node:os';
import { frameByteLength } from '@wave-mezzanine/core';
import { avcEncoder, chooseEncoder } from '@wave-mezzanine/encoders';
import { Lanes } from '../pieces/lanes.js';
import type { ReadyStream } from './prepare.js';

/** How much may run at once. */
export interface Capacity {
  readonly streams: number;
  readonly decodes: number;
  readonly bytes: number;
}

/** Streams that share a decode take turns on its frames, so many can share a core at little cost. */
const STREAMS_PER_CORE = 8;
/** About what one decode and its encoders keep busy. */
const CORES_PER_DECODE = 4;
const SHARE_OF_MEMORY = 0.6;

export function machineCapacity(jobs: number | undefined): Capacity {
  const cores = availableParallelism();
  // A container's limit, where there is one. Free memory alone would leave out the disk cache on some systems.
  const memory = Math.min(process.constrainedMemory() || Infinity, Math.max(freemem(), totalmem() / 4));
  return {
    streams: jobs ?? STREAMS_PER_CORE * cores,
    decodes: jobs ?? Math.ceil(cores / CORES_PER_DECODE),
    bytes: SHARE_OF_MEMORY * memory,
  };
}

type Encode = Pick<ReadyStream, 'plan' | 'annotation'>;

/** A generous guess at an encoder's memory: its look-ahead, its references and a frame or two a thread. */
function encoderBytes({ plan: { format }, annotation: { settings } }: Encode): number {
  const isAvc = chooseEncoder(settings.codec, format.colour) === avcEncoder;
  const frames = (settings.profile === 'reference' ? 300 : 100) * (isAvc ? 1 : 2) + 8 * availableParallelism();
  return 60e6 + frames * frameByteLength(format);
}

/** Room for the pieces of these streams. Each piece has a decode and an encoder of its own. */
export function lanesFor(streams: readonly Encode[], { decodes, bytes }: Capacity): Lanes {
  const inMemory = Math.floor(bytes / Math.max(...streams.map(encoderBytes)));
  return new Lanes(Math.max(1, Math.min(decodes, inMemory)));
}

const bytesOfGroup = (group: readonly ReadyStream[]): number =>
  group.reduce((sum: number, ready: ReadyStream): number => sum + encoderBytes(ready), 0);

/** Groups the streams that can share a decode: those of one source and time range, as many as there is room for. */
export function groupByDecode(streams: readonly ReadyStream[], capacity: Capacity): ReadyStream[][] {
  const ranges = new Map<string, ReadyStream[]>();
  for (const ready of streams) {
    const key = JSON.stringify([ready.stream.source, ready.plan.seek.toFraction(), ready.stream.duration]);
    if (!ranges.has(key)) ranges.set(key, []);
    ranges.get(key)!.push(ready);
  }
  const groups: ReadyStream[][] = [];
  for (const range of ranges.values()) {
    let group: ReadyStream[] = [];
    for (const ready of range) {
      const isFull = group.length >= capacity.streams || bytesOfGroup([...group, ready]) > capacity.bytes;
      if (group.length === 0 || isFull) groups.push((group = []));
      group.push(ready);
    }
  }
  return groups;
}

/** Runs the groups in order, each as soon as there is room for it. One always runs, however large. */
export async function runGroups(
  groups: readonly ReadyStream[][],
  capacity: Capacity,
  run: (group: ReadyStream[]) => Promise<void>,
): Promise<void> {
  const running = new Map<ReadyStream[], Promise<unknown>>();
  const hasRoomFor = (group: ReadyStream[]): boolean => {
    const streams = [...running.keys(), group].flat();
    return (
      running.size < capacity.decodes && streams.length <= capacity.streams && bytesOfGroup(streams) <= capacity.bytes
    );
  };
  const results: Promise<void>[] = [];
  for (const group of groups) {
    while (running.size > 0 && !hasRoomFor(group)) await Promise.race(running.values());
    const result = run(group);
    results.push(result);
    running.set(
      group,
      Promise.allSettled([result]).then((): boolean => running.delete(group)),
    );
  }
  await Promise.all(running.values());
  await Promise.all(results);
}
