import type { JobControls, Notice } from '@wave-mezzanine/core';

/** The streams of a batch, and the pieces of a stream, would each say the same of their source. */
export function onceEach(onNotice: JobControls['onNotice']): (notice: Notice) => void {
  const said = new Set<string>();
  return (notice: Notice): void => {
    if (!said.has(notice.message)) onNotice?.(notice);
    said.add(notice.message);
  };
}
