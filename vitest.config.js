import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// The limit only ends a hang: nothing here measures speed.
const patience = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        resolve: { alias: [{ find: /^@wave-mezzanine\/(.+)$/, replacement: here('packages/$1/src/index.ts') }] },
        test: { name: 'unit', include: ['packages/*/src/**/*.test.ts'], ...patience },
      },
      {
        // These use the built package, as Node loads it for users.
        test: {
          name: 'e2e',
          include: ['test/**/*.test.ts'],
          server: { deps: { external: [/\/dist\//] } },
          ...patience,
        },
      },
    ],
  },
});
