import { relative, resolve, sep } from 'node:path';
import type { ReadyVector, RemoteEncoder, VectorOutcome, VectorsOptions, VectorsResult } from '@wave-mezzanine/vectors';
import { fingerprintOf, onceEach } from '@wave-mezzanine/wave';
import { confinePath } from './confine.js';
import { VECTOR_JOB } from './run-vector-job.js';
import { type EndedJob, type FramesOfJob, SentJobs } from './sent-jobs.js';

/** Options of vectors that workers encode. */
export interface SubmitVectorsOptions extends VectorsOptions {
  /** `redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]`. */
  readonly queue: string;
  /** Where this machine has the workers' root. Default: paths are the same on every machine. */
  readonly root?: string | undefined;
}

async function pathForWorkers(path: string, root: string | undefined): Promise<string> {
  return root === undefined
    ? resolve(path)
    : relative(root, await confinePath(resolve(path), root)).replaceAll(sep, '/');
}

/**
 * As `makeVectors`, but workers do the encodes. Encrypted vectors, chunked vectors, switching sets and `database.json`
 * are then made on this machine, so a key goes neither to Redis nor to a worker.
 *
 * @example
 * await submitVectors('avc.csv', '/mnt/wave/4', '/mnt/wave/vectors', { queue: 'redis://redis.example' });
 */
export async function submitVectors(
  matrix: string,
  mezzanines: string,
  output: string,
  options: SubmitVectorsOptions,
): Promise<VectorsResult> {
  const { runVectors, vectorJobOf } = await import('@wave-mezzanine/vectors');
  const { root, force, signal } = options;
  const places = { mezzanines: await pathForWorkers(mezzanines, root), output: await pathForWorkers(output, root) };
  const sent = await SentJobs.open(options.queue);
  const remote = async (...[vectors, onShare, settle]: Parameters<RemoteEncoder>): Promise<void> => {
    const jobs = new Map<string, ReadyVector>();
    for (const vector of vectors) {
      const data = vectorJobOf(vector, places, force);
      const id = `${VECTOR_JOB}-${fingerprintOf(data)}`;
      await sent.add({ name: VECTOR_JOB, id, data });
      jobs.set(id, vector);
    }
    const onOpen = (vector: ReadyVector, framesOf: FramesOfJob, id: string): void => {
      const frames = framesOf(id);
      if (frames) onShare(vector, frames / vector.jobs[0].frames);
    };
    const onEnd = (vector: ReadyVector, { returned, error }: EndedJob): Promise<void> =>
      settle(vector, (returned ?? { status: 'failed', error }) as VectorOutcome);
    await sent.follow(jobs, { onOpen, onEnd, signal, onNotice: onceEach(options.onNotice) });
  };
  try {
    return await runVectors(matrix, { mezzanines, output }, options, remote);
  } finally {
    await sent.close();
  }
}
