import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/files.ts';
import { findHeader, parseCsv, readCsvFile } from './csv-file.js';

const at = scratchFolder();
const read = (content, options) => {
  writeFileSync(at('a.csv'), content);
  return readCsvFile(at('a.csv'), 'table', options);
};
const cellsOf = ({ rows }) => rows.map(({ cells }) => cells);
const clean = 'name,note,score\nCafé,"a, ""b""; c",1\nBars,,2\n';

test.each([
  ['clean', clean, ','],
  ['with a mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`, ','],
  ['with CR, and no last line end', clean.trim().replaceAll('\n', '\r'), ','],
  ['with mixed line ends and Ctrl-Z', `${clean.replace('\n', '\r\n')}\x1a`, ','],
  ['in Windows-1252', Buffer.from(clean, 'latin1'), ','],
  ['with semicolons', 'name;note;score\nCafé;"a, ""b""; c";1\nBars;;2', ';'],
  ['as UTF-16 with tabs', Buffer.from('\ufeffname\tnote\tscore\nCafé\t"a, ""b""; c"\t1\nBars\t\t2', 'utf16le'), '\t'],
  ['with a sep= line', 'sep=;\r\nname;note;score\nCafé;"a, ""b""; c";1\nBars;;2', ';'],
  ['with spaces and blank rows', '\nname, note ,score\n,,\nCafé, "a, ""b""; c" , 1\n  \nBars,,2\n,,\n', ','],
])('CSV %s reads the same', async (_name, content, delimiter) => {
  const table = await read(content);
  expect(table.delimiter).toBe(delimiter);
  expect(cellsOf(table)).toEqual([
    ['name', 'note', 'score'],
    ['Café', 'a, "b"; c', '1'],
    ['Bars', '', '2'],
  ]);
});

test.each([
  ['1,5;2,5\n3,5;4,5', ';'],
  ['"a;b","c;d"\n"e;f","g;h"', ','],
  ['Scores; March\nname,score\na,1', ','],
  ['Scores, March, 2024\nname\tscore\na\t1,5', '\t'],
  ['one\ntwo', ','],
])('the delimiter of %j is %j', async (text, delimiter) => {
  expect((await parseCsv(text, 'it')).delimiter).toBe(delimiter);
});

test('a row has the line on which it starts', async () => {
  const { rows } = await read('sep=,\r\na,b\r\n\r\n"two\r\nlines",c\r\n,\r\n \r\nd\r\n');
  expect(rows.map(({ line, cells }) => [line, cells[0]])).toEqual([
    [2, 'a'],
    [4, 'two\r\nlines'],
    [8, 'd'],
  ]);
});

test('quotes inside a cell, and spaces that are asked for, are kept', async () => {
  expect(cellsOf(await read('55" TV, a \n" b ",c'))).toEqual([
    ['55" TV', 'a'],
    [' b ', 'c'],
  ]);
  expect(cellsOf(await read('a, b ;c', { keepSpaces: true, delimiter: ',' }))).toEqual([['a', ' b ;c']]);
});

test('a header is found under a title', async () => {
  const { rows } = await read('Scores of March,\n\n Name ,SCORE\na,1');
  expect(findHeader(rows, (names) => names.includes('score'))).toEqual({
    header: { line: 3, cells: ['Name', 'SCORE'] },
    names: ['name', 'score'],
    rows: [{ line: 4, cells: ['a', '1'] }],
  });
  expect(findHeader(rows, (names) => names.includes('mos'))).toBeUndefined();
});

test.each([
  ['a,b\n\n"c,d\ne,f', {}, 'INPUT_UNREADABLE', /table ".*a.csv": in the row on line 3, a quoted cell is not closed/],
  ['a,b\n"c,d\ne,"f"\n', {}, 'INPUT_UNREADABLE', /line 2, a quoted cell is not closed/],
  ['PK\x03\x04\x14\0\x06\0\x08 a workbook is a zip file', {}, 'INPUT_UNREADABLE', /not text/],
  ['sep=|\na|b', {}, 'INPUT_UNREADABLE', /parts cells with "\|"/],
  [clean, { maxBytes: 10 }, 'LIMIT_EXCEEDED', /the limit is 10/],
])('%j is refused', async (content, options, code, message) => {
  await expect(read(content, options)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});
