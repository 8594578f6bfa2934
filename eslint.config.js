import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { PACKAGES } from './scripts/project.js';

/** The packages that each one may import. */
const MAY_IMPORT = {
  core: [],
  media: ['core'],
  isobmff: ['core'],
  overlays: ['core', 'media'],
  audio: ['core', 'media'],
  encoders: ['core', 'media', 'isobmff'],
  'tts-audio': ['core', 'media', 'audio'],
  wave: ['core', 'media', 'overlays', 'audio', 'encoders', 'tts-audio'],
  report: ['core', 'media'],
  verify: ['core', 'media', 'isobmff', 'overlays', 'audio', 'encoders', 'wave', 'report'],
  quality: ['core', 'media', 'verify', 'report'],
  vectors: ['core', 'media', 'isobmff', 'overlays', 'audio', 'encoders', 'wave', 'verify'],
  omaf: ['core', 'media', 'isobmff', 'overlays', 'audio', 'encoders', 'verify'],
  vc5: ['core', 'media'],
  queue: ['core', 'media', 'wave', 'vectors'],
  cli: PACKAGES.filter((name) => name !== 'cli'),
};

/** Unlike no-restricted-imports, this also sees `import()`. */
function forbidImports(pattern, message) {
  const nodes = 'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType';
  return { selector: `:matches(${nodes})[source.value=/${pattern.replaceAll('/', '\\x2F')}/]`, message };
}

/** The rule for the files of a package, or of a folder in it, with whatever else they must not import. */
function directions(name, folder = '', ...more) {
  return {
    files: [`packages/${name}/src/${folder}**/*.ts`],
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        forbidImports(
          `^wave-mezzanine|^@wave-mezzanine/(?!(${(MAY_IMPORT[name] ?? []).join('|')})$)`,
          `Of our packages, ${name} may import: ${MAY_IMPORT[name]?.join(', ') || 'none'}.`,
        ),
        forbidImports(`^[.].*/(${PACKAGES.join('|')})/(src|dist)/`, 'Import another package by its name.'),
        ...more,
      ],
    },
  };
}

const importDirections = [
  ...PACKAGES.map((name) => directions(name)),
  directions('core', '', forbidImports('^(node:)?(child_process|fs|net)(/|$)', 'Processes and files belong to media.')),
  directions('cli', 'actions/', forbidImports('/commands/', 'A command loads its action, and never the reverse.')),
  ...['flags/', 'terminal/'].map((folder) =>
    directions('cli', folder, forbidImports('/(commands|actions)/', 'Commands and actions import this folder.')),
  ),
];

export default defineConfig(
  globalIgnores(['**/dist/', 'out/', 'docs/api/']),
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
