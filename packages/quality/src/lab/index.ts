export * from './public.js';

// For the command only.
export { bdRateSummary } from './bd-rate/bd-rate-page.js';
export { explanationSummary } from './explain/explain.js';
export { loadPlugins } from './features/load-plugins.js';
export { judgementSummary } from './judging/judgement-page.js';
export { subjectiveSummary } from './subjective/subjective-page.js';
export { summaryText } from './tables.js';
