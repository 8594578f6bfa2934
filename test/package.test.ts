import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ESLint } from 'eslint';
import ts from 'typescript';
import typescriptEslint from 'typescript-eslint';
import { describe, expect, it } from 'vitest';
import * as everything from 'wave-mezzanine';
import { ENTRY_POINTS, IN_MAIN_ENTRY } from '../scripts/entry-points.js';
import { filesUnder, PACKAGES } from '../scripts/project.js';
import { BIN, LIST_MODULES } from './support/cli.ts';
import { consumerFolder, runNode } from './support/consumer.ts';
import { readJson, ROOT } from './support/files.ts';

const at = consumerFolder();
const root = readJson(join(ROOT, 'package.json'));
const manifestOf = (name) => readJson(join(ROOT, 'packages', name, 'package.json'));
const needsOf = (manifest) => ({ ...manifest.dependencies, ...manifest.optionalDependencies });
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]*/.exec(specifier)[0];

/** Besides imports, a file can name a package to `require` or resolve: in a string, or in a template of its name. */
function packagesUsedBy(path, known) {
  const code = readFileSync(path, 'utf8');
  const used = ts.preProcessFile(code, true, true).importedFiles.map(({ fileName }) => fileName);
  const visit = (node) => {
    if (ts.isStringLiteralLike(node)) {
      const isLoaded =
        ts.isCallExpression(node.parent) &&
        /^createRequire\([^)]*\)(\.resolve)?$/.test(node.parent.expression.getText());
      if (isLoaded || known.includes(packageOf(node.text))) used.push(node.text);
    } else if (ts.isTemplateExpression(node) && node.head.text.startsWith('@')) {
      const parts = [node.head.text, ...node.templateSpans.map(({ literal }) => literal.text)];
      used.push(...known.filter((name) => parts.join('').includes('/') && parts.every((part) => name.includes(part))));
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, code, ts.ScriptTarget.Latest, true));
  return used.filter((specifier) => !specifier.startsWith('.') && !isBuiltin(specifier)).map(packageOf);
}

describe('dependencies', () => {
  it.each(PACKAGES)('%s declares exactly what it imports', (name) => {
    const sources = filesUnder(join(ROOT, 'packages', name, 'src')).filter((path) => /(?<!\.test)\.ts$/.test(path));
    const used = new Set(sources.flatMap((path) => packagesUsedBy(path, Object.keys(needsOf(root)))));
    expect(Object.keys(needsOf(manifestOf(name))).sort()).toEqual([...used].sort());
  });

  it.each(['dependencies', 'optionalDependencies'])("the root's %s are those of the workspaces", (kind) => {
    const listed = (manifest) => Object.entries(manifest[kind] ?? {}).map(([name, range]) => `${name}@${range}`);
    const union = new Set(PACKAGES.map(manifestOf).flatMap(listed));
    expect(listed(root).sort()).toEqual([...union].filter((name) => !name.startsWith('@wave-mezzanine/')).sort());
  });

  it("a stream is an Observable of the user's own RxJS", () => {
    expect(everything.testPattern()).toBeInstanceOf(createRequire(import.meta.url)('rxjs').Observable);
  });

  it('the lock file names no registry', () => {
    expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toMatch(/"resolved": "http/);
  });
});

describe('entry points', () => {
  it("are those of the package's manifest", () => {
    const named = Object.keys(ENTRY_POINTS).map((name) => `./${name}`);
    expect(Object.keys(root.exports).sort()).toEqual(['.', './package.json', ...named].sort());
  });

  it("WAVE's are together the main one", async () => {
    const parts = await Promise.all(IN_MAIN_ENTRY.map((name) => import(/* @vite-ignore */ `wave-mezzanine/${name}`)));
    expect(parts.flatMap(Object.keys).sort()).toEqual(Object.keys(everything).sort());
  });

  it.each(['dist/core/index.js', 'core/index.js', 'cli'])('wave-mezzanine/%s is closed', async (path) => {
    const importing = runNode(['--input-type=module', '-e', `import 'wave-mezzanine/${path}'`], { cwd: at() });
    await expect(importing).rejects.toThrow('ERR_PACKAGE_PATH_NOT_EXPORTED');
  });
});

describe('the direction of imports', () => {
  const eslint = new ESLint({ cwd: ROOT, overrideConfig: typescriptEslint.configs.disableTypeChecked });
  it.each([
    ['core', "import '@wave-mezzanine/overlays';", 1],
    ['overlays', "export * from '@wave-mezzanine/audio';", 1],
    ['wave', "await import('@wave-mezzanine/verify');", 1],
    ['queue', "export type { Codec } from '@wave-mezzanine/encoders';", 1],
    ['audio', "import '../../overlays/src/border.js';", 1],
    ['audio', "import '@wave-mezzanine/core/dist/errors.js';", 1],
    ['cli', "import 'wave-mezzanine';", 1],
    ['core', "import '@wave-mezzanine/media';", 1],
    ['core', "import 'node:child_process';", 1],
    ['report', "import '@wave-mezzanine/verify';", 1],
    ['verify', "import '@wave-mezzanine/quality';", 1],
    ['cli/actions', "export type { Flags } from '../commands/batch.js';", 1],
    ['cli/flags', "import '../actions/batch.js';", 1],
    ['cli/commands', "await import('../actions/batch.js');", 0],
    ['tts-audio', "import '@wave-mezzanine/audio';", 0],
  ])('in %s, %s has %i faults', async (place, code, faults) => {
    const [name, folder = ''] = place.split('/');
    const filePath = join(ROOT, 'packages', name, 'src', folder, 'new.ts');
    const [{ messages }] = await eslint.lintText(code, { filePath });
    expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(faults).fill('no-restricted-syntax'));
  });
});

describe('starting the command', () => {
  async function loadedBy(...args) {
    const { stderr } = await runNode([...LIST_MODULES, BIN, ...args]);
    const paths = stderr.split('\n').map((line) => (line.startsWith('file:') ? fileURLToPath(line) : line));
    const owners = paths.map((path) => /^(?:dist|.*?node_modules)[\\/]([^\\/]+)/.exec(relative(ROOT, path))?.[1]);
    return [...new Set(owners.filter(Boolean))].sort();
  }

  it.each([['--help'], ['--version'], ['annotate', '--help']])('%s loads only the flags', async (...args) => {
    expect(await loadedBy(...args)).toEqual(['cli', 'commander']);
  });

  it('a job loads the rest', async () => {
    expect(await loadedBy('doctor')).toEqual(expect.arrayContaining(['core', 'rxjs', 'zod']));
  });
});
