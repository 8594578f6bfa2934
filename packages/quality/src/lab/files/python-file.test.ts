import { expect, test } from 'vitest';
import { Overrides } from './overrides.js';
import { readPython } from './python-file.js';
import { parseVariables } from './variables.js';

const read = (text, set) => readPython(text, '/kit/resource/dataset/a.py', new Overrides(set));

test('reads every kind of literal', () => {
  const text = String.raw`import os
import numpy as np  # unused
from vmaf.config import VmafConfig
w, h = 1_920, 0x10; folder = r'C:\new' + "/é\x41\n" 'b'
values = [None, True, -1.5e1, (1,), (2), {1.0: float('NaN'), ('a', 1): np.nan, '__proto__': w,},  # a comment
]
paths = os.path.join('a/', 'b', 'c'), os.path.join('a', '/b'), VmafConfig.resource_path('x'), VmafConfig.test_resource_path('x')`;
  expect(read(text.replaceAll('\n', '\r\n'))).toEqual({
    ...{ w: 1920, h: 16, folder: 'C:\\new/éA\nb' },
    values: [null, true, -15, [1], 2, { 1: NaN, '["a",1]': NaN, ['__proto__']: 1920 }],
    paths: ['a/b/c', '/b', '/kit/resource/x', '/kit/python/test/resource/x'],
  });
});

test.each([
  ...[
    'import sys',
    'print(1)',
    "b = open('f')",
    "b = __import__('os')",
    'b = [x for x in a]',
    "b = f'{a}'",
    'b = 2 * 3',
  ],
  ...[
    'b = c',
    'b = {**a}',
    'b = [*a]',
    'b = {1, 2}',
    'a += 1',
    'a[0] = 1',
    'b = c = 1',
    'b: int = 1',
    'b, c = 1, 2, 3',
  ],
  ...['if a: b = 1', 'b = 1 + 1', 'b = 1j', "b = b'x'", String.raw`b = 'C:\Users'`, 'b = [1 2]', "b = float('inf')"],
  ...["b = os.path.join('a', x='b')", 'b = lambda: 1', "b = constructor('a')", "b = 'open"],
])('refuses %s, and names its line', (line) => {
  expect(() => read(`a = [1]\n\n${line}`)).toThrow(
    expect.objectContaining({ code: 'INVALID_OPTION', message: expect.stringMatching(/^Line 3 of/) }),
  );
});

test('an override reaches the values that are made from it, and keeps the type of the original', () => {
  const text = "folder = 'x'\nwidth = 1\nclip = None\npath = folder + '/a' + VmafConfig.resource_path()";
  expect(read(text, { folder: '2024', width: '64', clip: "[0, 'a', None]", vmaf_root: '/v' })).toEqual({
    ...{ folder: '2024', width: 64, clip: [0, 'a', null] },
    path: '2024/a/v/resource',
  });
});

test.each([
  ['a.py', `a = ${'['.repeat(40)}${']'.repeat(40)}`],
  ['a.py', `a = 'x'\n${'a = a + a\n'.repeat(40)}`],
  ['a.py', `a = 1\n${'a = [a, a]\n'.repeat(40)}`],
  ['a.json', `{"a": ${'['.repeat(40)}${']'.repeat(40)}}`],
])('bounds the depth and the size of %s', async (name, text) => {
  await expect(parseVariables(text, name, new Overrides(), [])).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test("takes Python's NaN in JSON, and names the line of a slip", async () => {
  const parse = (text) => parseVariables(text, 'a.json', new Overrides(), []);
  expect(await parse('{"NaN": [NaN]}')).toEqual({ NaN: [null] });
  await expect(parse('{\n"a": 1,\n}')).rejects.toThrow(/^Line 3/);
});
