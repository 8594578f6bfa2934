// CONTRIBUTING.md says how to write a sample.
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { consumerFolder, makeFilm, runNode, writeFile } from './support/consumer.ts';
import { readJson, ROOT } from './support/files.ts';

const at = consumerFolder();
const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md') && existsSync(join(ROOT, page)))
  .map((page) => ({ page, text: readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n') }));

const FENCE = /^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm;
const EXTENSIONS = { ts: 'ts', typescript: 'ts', mts: 'ts', js: 'js', javascript: 'js', mjs: 'js' };

const samples = pages.flatMap(({ page, text }) =>
  [...text.matchAll(FENCE)].flatMap(({ 3: info, 4: code, index }) => {
    const [language, ...words] = info.trim().split(/\s+/);
    if (!EXTENSIONS[language]) return [];
    const line = text.slice(0, index).split('\n').length;
    const name = words.find((word) => word.startsWith('file='))?.slice(5) ?? `line-${line}.${EXTENSIONS[language]}`;
    return [{ place: `${page}:${line}`, path: at(page, name), code, words }];
  }),
);
const examples = readdirSync(join(ROOT, 'examples')).map((name) => ({
  place: `examples/${name}`,
  path: at('examples', name),
  code: readFileSync(join(ROOT, 'examples', name), 'utf8'),
  words: [],
}));

describe('code samples', () => {
  let program;
  beforeAll(() => {
    makeFilm(at('film.mov'));
    const paths = [...samples, ...examples].map(({ path, code }) => writeFile(path, code));
    program = ts.createProgram(paths, {
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
      lib: ['lib.es2023.d.ts'],
      types: ['node'],
      typeRoots: [at('node_modules', '@types')],
      strict: true,
      allowJs: true,
      checkJs: true,
      skipLibCheck: true,
    });
    for (const path of paths.filter((path) => path.endsWith('ts'))) program.emit(program.getSourceFile(path));
  });

  it('are found', () => {
    expect(samples.filter(({ words }) => words.includes('run')).length).toBeGreaterThan(5);
  });

  it.each([...samples, ...examples])('$place compiles', ({ path, words }) => {
    expect(words.filter((word) => !/^(run|file=.+)$/.test(word))).toEqual([]);
    const file = program.getSourceFile(path);
    const faults = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
  });

  it.each(samples.filter(({ words }) => words.includes('run')))('$place runs', async ({ path }) => {
    copyFileSync(at('film.mov'), join(dirname(path), 'film.mov'));
    await expect(runNode([path.replace(/ts$/, 'js')], { cwd: dirname(path) })).resolves.toBeDefined();
  });
});

describe('links', () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.+?)\r?$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N}_ -]/gu, '')
        .replaceAll(' ', '-'),
    );

  const installed = ['README.md', 'LICENSE', ...readJson(join(ROOT, 'package.json')).files];
  const isInstalled = (path) => installed.includes(relative(ROOT, path).split(sep)[0]);

  it.each(pages)('of $page lead to something that is installed with it', ({ page, text }) => {
    const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
    const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
      const target = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
      return (
        !existsSync(target) ||
        !isInstalled(target) ||
        (anchor && target.endsWith('.md') && !anchorsOf(target).includes(anchor))
      );
    });
    expect(broken.map(([link]) => link.slice(2, -1))).toEqual([]);
  });
});
