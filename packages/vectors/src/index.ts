export * from './public.js';

// For the other packages only.
export type { ReadyVector } from './ready-vector.js';
export { type RemoteEncoder, runVectors } from './run-vectors.js';
export { runVectorJob, type VectorJob, vectorJobOf } from './vector-job.js';
