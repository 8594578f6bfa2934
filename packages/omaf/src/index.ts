export * from './public.js';

// For the other packages only.
export { omafReportText } from './check/report.js';
