/** `opaque` types are listed by the reference tools, which give them no text form. */
type Family = 'integer' | 'float' | 'fourcc' | 'id' | 'text' | 'parent' | 'opaque';

export interface ValueType {
  readonly family: Family;
  /** The bytes of one element. Only the types that have a count have it. */
  readonly element?: number;
}

/** A plain nest. Its byte is zero, and the text forms write the digit. */
export const NEST = '0';
export const CLASS = 'E';
export const CURVE = 'P';

const typesOf = (letters: string, family: Family, element?: number): [string, ValueType][] =>
  [...letters].map((letter: string): [string, ValueType] => [letter, { family, element }]);

export const TYPES: ReadonlyMap<string, ValueType> = new Map([
  ...typesOf('bB', 'integer', 1),
  ...typesOf('sS', 'integer', 2),
  ...typesOf('lL', 'integer', 4),
  ...typesOf('jJ', 'integer', 8),
  ...typesOf('f', 'float', 4),
  ...typesOf('d', 'float', 8),
  ...typesOf('F', 'fourcc', 4),
  ...typesOf('GU', 'id', 16),
  ...typesOf('cux', 'text'),
  ...typesOf(CLASS + CURVE + NEST, 'parent'),
  ...typesOf('h', 'opaque', 2),
  ...typesOf('qrR', 'opaque', 4),
  ...typesOf('Q', 'opaque', 8),
  ...typesOf('w', 'opaque'),
]);

export const familyOf = (type: string): Family | undefined => TYPES.get(type)?.family;
