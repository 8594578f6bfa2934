export { listVectors, makeVectors } from './make-vectors.js';
export type {
  ListedVector,
  VectorChoice,
  VectorOutcome,
  VectorSeconds,
  VectorsOptions,
  VectorsResult,
} from './vector-types.js';
