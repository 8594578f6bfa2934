export * from './public.js';

// For the other packages only.
export { summariseFaults, verifyText } from './summary.js';
