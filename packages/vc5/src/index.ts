export * from './public.js';

// For the other packages only.
export { comparisonText } from './jobs/compare.js';
export { treeText } from './jobs/show.js';
export { verdictsText } from './jobs/verify.js';
