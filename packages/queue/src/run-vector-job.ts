import type { BatchControls, StreamOutcome } from '@wave-mezzanine/wave';
import { confinePath } from './confine.js';

/** The name of these jobs on the queue. */
export const VECTOR_JOB = 'vector';

/** Makes one test vector. A worker that gets no such job never loads the code for it. */
export async function runVectorJob(
  data: unknown,
  context: BatchControls & { readonly root: string },
): Promise<StreamOutcome> {
  const vectors = await import('@wave-mezzanine/vectors');
  const confine = (path: string): Promise<string> => confinePath(path, context.root);
  return (await vectors.runVectorJob(data, confine, context)) as StreamOutcome;
}
