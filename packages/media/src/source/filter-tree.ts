interface Branch {
  readonly filters: readonly string[];
  readonly output: string;
}

/** Joins chains of filters into one graph, in which the steps that chains start with alike are run once. */
export function filterTree(input: string, branches: readonly Branch[]): string {
  const chains: string[] = [];
  let links = 0;

  function grow(from: string, group: readonly Branch[], depth: number): void {
    const [first] = group as [Branch];
    const agreeAt = (step: number): boolean =>
      group.every(({ filters }: Branch): boolean => step < filters.length && filters[step] === first.filters[step]);
    let end = depth;
    while (agreeAt(end)) end++;
    const shared = first.filters.slice(depth, end);
    if (group.length === 1) {
      chains.push(`[${from}]${shared.join(',') || 'null'}[${first.output}]`);
      return;
    }
    const forks = new Map<string | Branch, Branch[]>();
    for (const branch of group) {
      const next = branch.filters[end] ?? branch;
      forks.set(next, [...(forks.get(next) ?? []), branch]);
    }
    const labels = Array.from(forks, (): string => `s${links++}`);
    chains.push(`[${from}]${[...shared, `split=${labels.length}`].join(',')}[${labels.join('][')}]`);
    [...forks.values()].forEach((fork: Branch[], index: number): void => grow(labels[index]!, fork, end));
  }

  grow(input, branches, 0);
  return chains.join(';');
}
