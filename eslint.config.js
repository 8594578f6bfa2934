import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { PACKAGES } from './scripts/project.js';

/** The packages that each one may import. */
const MAY_IMPORT = {
  core: [],
  overlays: ['core'],
  audio: ['core'],
  encoders: ['core'],
  'tts-audio': ['core', 'audio'],
  wave: ['core', 'overlays', 'audio', 'encoders', 'tts-audio'],
  verify: ['core', 'overlays', 'audio', 'wave'],
  queue: ['core', 'wave'],
  cli: ['core', 'overlays', 'audio', 'encoders', 'tts-audio', 'wave', 'verify', 'queue'],
};

/** Unlike no-restricted-imports, this also sees `import()`. */
function forbidImports(pattern, message) {
  const nodes = 'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType';
  return { selector: `:matches(${nodes})[source.value=/${pattern.replaceAll('/', '\\x2F')}/]`, message };
}

const importDirections = PACKAGES.map((name) => ({
  files: [`packages/${name}/src/**/*.ts`],
  ignores: ['**/*.test.ts'],
  rules: {
    'no-restricted-syntax': [
      'error',
      forbidImports(
        `^wave-mezzanine|^@wave-mezzanine/(?!(${(MAY_IMPORT[name] ?? []).join('|')})$)`,
        `Of our packages, ${name} may import: ${MAY_IMPORT[name]?.join(', ') || 'none'}.`,
      ),
      forbidImports(`^[.].*/(${PACKAGES.join('|')})/(src|dist)/`, 'Import another package by its name.'),
    ],
  },
}));

export default defineConfig(
  globalIgnores(['**/dist/', 'out/']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-expressions': ['error', { allowTaggedTemplates: true }] },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowTypedFunctionExpressions: false }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      'no-console': 'error',
    },
  },
  importDirections,
);
