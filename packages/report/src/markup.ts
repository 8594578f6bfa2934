/** HTML or XML that is safe to insert. Everything else that `markup` is given is text. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | readonly Part[];

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (typeof part === 'object') return part.map(sourceOf).join('');
  // XML has no way to write most control characters.
  return String(part)
    .replace(/[\p{Cc}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character: string): string => `&#${character.charCodeAt(0)};`);
}

/** A template whose values are escaped. */
export function markup(literals: TemplateStringsArray, ...values: readonly Part[]): Markup {
  return new Markup(String.raw({ raw: literals }, ...values.map(sourceOf)));
}
