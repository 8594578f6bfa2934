import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// The limit only ends a hang: nothing here measures speed.
const patience = { testTimeout: 180_000, hookTimeout: 180_000 };
// These tests use the built package, as Node loads it for users.
const builtPackage = { server: { deps: { external: [/\/dist\//] } }, ...patience };
const BROWSER_TESTS = 'test/**/*.browser.test.ts';

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        resolve: { alias: [{ find: /^@wave-mezzanine\/(.+)$/, replacement: here('packages/$1/src/index.ts') }] },
        test: { name: 'unit', include: ['packages/*/src/**/*.test.ts'], ...patience },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/**/*.test.ts'],
          exclude: [BROWSER_TESTS],
          ...builtPackage,
        },
      },
      // Apart, since they need Chromium, and say the same on every FFmpeg.
      { test: { name: 'browser', include: [BROWSER_TESTS], ...builtPackage } },
    ],
  },
});
