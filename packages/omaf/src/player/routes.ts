/** The addresses that the server and the page agree on. */
export const ROUTES = {
  main: '/player/main.js',
  worker: '/player/wasm-worker.js',
  style: '/player/style.css',
  wasmLoader: '/player/hevc-decode.js',
  wasm: '/player/hevc-decode.wasm',
  /** Stands for the folder of the file or MPD. */
  content: '/content/',
} as const;
