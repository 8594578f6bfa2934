import { invalidOption } from '@wave-mezzanine/core';

/** A language, as engines, containers and people name it. */
export interface Language {
  /** Canonical BCP 47, such as `pt-BR`. */
  readonly tag: string;
  /** ISO 639-2/T, which MP4 holds, such as `por`. */
  readonly code: string;
  /** In the language itself, such as `Português`. */
  readonly name: string;
}

/** The ISO 639-2/T codes of the languages that also have two letters. `Intl` knows only the way from three to two. */
const CODES = `
  aar abk afr aka amh ara arg asm ava ave aym aze bak bam bel ben bih bis bod bos bre bul cat ces cha che chu chv
  cor cos cre cym dan deu div dzo ell eng epo est eus ewe fao fas fij fin fra fry ful gla gle glg glv grn guj hat
  hau heb her hin hmo hrv hun hye ibo ido iii iku ile ina ind ipk isl ita jav jpn kal kan kas kat kau kaz khm kik
  kin kir kom kon kor kua kur lao lat lav lim lin lit ltz lub lug mah mal mar mkd mlg mlt mon mri msa mya nau nav
  nbl nde ndo nep nld nno nob nor nya oci oji ori orm oss pan pli pol por pus que roh ron run rus sag san sin slk
  slv sme smo sna snd som sot spa sqi srd srp ssw sun swa swe tah tam tat tel tgk tgl tha tir ton tsn tso tuk tur
  twi uig ukr urd uzb ven vie vol wln wol xho yid yor zha zho zul`
  .trim()
  .split(/\s+/);

function localeOf(tag: string): Intl.Locale | undefined {
  try {
    return new Intl.Locale(tag);
  } catch {
    return undefined;
  }
}

const nameOf = (language: string, inLanguage: string): string | undefined =>
  new Intl.DisplayNames([inLanguage, 'en'], { type: 'language', fallback: 'none' }).of(language);

const capitalised = (name: string): string =>
  name.replace(/^[\p{sc=Latin}\p{sc=Cyrillic}]/u, (letter: string): string => letter.toUpperCase());

export const isEnglish = (tag: string): boolean => localeOf(tag)?.language === 'en';

/** Reads `fr`, `fra`, `fre`, `fr-CA`, `fr_CA` or `French`, in any case. */
export function parseLanguage(input: string): Language {
  const typed = input.trim().toLowerCase().replaceAll('_', '-');
  const tag = /^[a-z]{2,3}(-|$)/.test(typed)
    ? typed
    : CODES.find((code: string): boolean => nameOf(code, 'en')?.toLowerCase() === typed);
  const locale = localeOf(tag ?? '');
  const language = locale?.language ?? '';
  const code =
    language.length === 3 ? language : CODES.find((known: string): boolean => localeOf(known)?.language === language);
  if (!locale || !code) throw invalidOption('the language', 'a code such as en, fra or pt-BR', input);
  const name = nameOf(language, language) ?? code;
  return { tag: locale.toString(), code, name: capitalised(name) };
}
