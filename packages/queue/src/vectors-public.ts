// These belong to the entry point of the vectors, so that the main one mentions none of their types.
export { submitVectors, type SubmitVectorsOptions } from './submit-vectors.js';
