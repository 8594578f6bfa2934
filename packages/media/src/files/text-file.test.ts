import { expect, test } from 'vitest';
import { decodeText } from './text-file.js';

const text = '© “Film” – CTA®\r\n';

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16LE without a mark', Buffer.from(text, 'utf16le')],
  ['UTF-8 with a stray byte', Buffer.concat([Buffer.of(0xa9), Buffer.from(text.slice(1))])],
  ['Windows-1252', Buffer.from('\xa9 \x93Film\x94 \x96 CTA\xae\r\n', 'latin1')],
])('%s reads the same', (_name, bytes) => expect(decodeText(bytes)).toBe(text));

test.each([
  'Licence\0',
  '\0Licence',
  '© Film\0 Ltd.',
  'A licence\0\0\0\0\0',
  'One\0and two\0of the many words in a licence that is long',
])('a NUL does not make %j UTF-16', (saved) => {
  for (const padded of [saved, `${saved} `]) expect(decodeText(Buffer.from(padded))).toBe(padded);
});

test('only the first character can be a byte-order mark', () => {
  expect(decodeText(Buffer.from('\ufeffbegin="\ufeff"'))).toBe('begin="\ufeff"');
});
