export * from './public.js';

// For the other packages only.
export type Lab = typeof import('./lab/index.js');
/** Whoever only scores loads nothing of the lab. */
export const loadLab = (): Promise<Lab> => import('./lab/index.js');
