import { expect, test } from 'vitest';
import { parseLanguage } from './language.js';

test.each([
  ['en', 'en', 'eng', 'English'],
  [' ENG ', 'en', 'eng', 'English'],
  ['fre', 'fr', 'fra', 'Français'],
  ['German', 'de', 'deu', 'Deutsch'],
  ['pt_br', 'pt-BR', 'por', 'Português'],
  ['zh', 'zh', 'zho', '中文'],
  ['haw', 'haw', 'haw', 'ʻŌlelo Hawaiʻi'],
])('reads %j', (typed, tag, code, name) => expect(parseLanguage(typed)).toEqual({ tag, code, name }));

test.each(['', 'zz', 'Elvish', '-v', '../en', 'en-'])('refuses %j', (typed) => {
  expect(() => parseLanguage(typed)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
});
