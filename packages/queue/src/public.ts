export { runWorker, type WorkerOptions } from './run-worker.js';
export { submitBatch, type SubmitOptions } from './submit-batch.js';
