import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../../../test/support/files.ts';
import { loadStageChanges, parsePluginReference } from './plugins.js';

const at = scratchFolder();
const stage = (stageName) => Object.assign((stream) => stream, { stageName });
let modules = 0;

function plugin(code, options, extension = 'mjs') {
  const module = at(`${modules++}.${extension}`);
  writeFileSync(module, `const stage = ${stage};\n${code}`);
  return { module, options };
}

async function namesAfter(changes) {
  const edit = await loadStageChanges(changes);
  return edit([...'abc'].map(stage))
    .map(({ stageName }) => stageName)
    .join('');
}

it.each([
  ['./a b.js', { module: './a b.js' }],
  ['C:\\x=y\\a.js', { module: 'C:\\x=y\\a.js' }],
  ['@acme/logo={"a":"={"}', { module: '@acme/logo', options: { a: '={' } }],
])('reads %s', (text, reference) => {
  expect(parsePluginReference(text)).toEqual(reference);
});

it('takes a stage, a list, a function of the options, and compiled CommonJS, in order', async () => {
  const plugins = [
    plugin("export default stage('1');"),
    plugin("export default [stage('2'), stage('3')];"),
    plugin('export default async ({ name }) => stage(name);', { name: '4' }),
    plugin(
      "Object.defineProperty(exports, '__esModule', { value: true }); exports.default = () => stage('5');",
      {},
      'cjs',
    ),
  ];
  expect(await namesAfter({ plugins, without: ['b'] })).toBe('ac12345');
});

it('puts a plugin in its place, even by a stage that is left out or that has its name', async () => {
  const placed = (names) => plugin(`export const place = { before: 'b' }; export default [...'${names}'].map(stage);`);
  expect(await namesAfter({ plugins: [placed('12'), placed('3')] })).toBe('a123bc');
  expect(await namesAfter({ plugins: [placed('xb')], without: ['b'] })).toBe('axbc');
});

it('refuses options that nothing would read', async () => {
  await expect(namesAfter({ plugins: [plugin("export default stage('1');", {})] })).rejects.toThrow('takes no options');
});
