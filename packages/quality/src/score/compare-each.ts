import type { JobControls } from '@wave-mezzanine/core';
import { inParallel } from './in-parallel.js';
import { ClipGroup, isShort } from './pictures/clip-group.js';
import type { Comparison } from './pictures/picture-source.js';

function groupsOf(comparisons: readonly Comparison[], signal: AbortSignal | undefined): ClipGroup[] {
  const groups: ClipGroup[] = [];
  for (const comparison of comparisons.filter(isShort)) {
    if (groups.at(-1)?.isFull ?? true) groups.push(new ClipGroup(signal));
    groups.at(-1)!.add(comparison);
  }
  return groups;
}

/** As `inParallel`, for work on pairs of videos. The short ones are decoded ahead, many at a time. */
export async function compareEach<Result>(
  comparisons: readonly Comparison[],
  jobs: number,
  controls: JobControls,
  work: (comparison: Comparison, index: number, controls: JobControls) => Promise<Result>,
): Promise<Result[]> {
  const groups = comparisons.length > 1 ? groupsOf(comparisons, controls.signal) : [];
  const compare = async ([index, comparison]: [number, Comparison], own: JobControls): Promise<Result> => {
    const place = groups.findIndex(({ waiting }: ClipGroup): boolean => waiting.has(comparison));
    const [group, next] = [groups[place], groups[place + 1]];
    if (!group) return work(comparison, index, own);
    void next?.decode();
    const result = await work(await group.withClips(comparison), index, own);
    if (group.waiting.delete(comparison) && group.waiting.size === 0) await group.close();
    return result;
  };
  try {
    return await inParallel([...comparisons.entries()], jobs, controls, compare);
  } finally {
    for (const group of groups) await group.close();
  }
}
