export * from './public.js';
export * from './vectors-public.js';
