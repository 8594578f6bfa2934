import type { ParseErrorCode } from 'jsonc-parser';
import type { Faults } from '../check/faults.js';
import { readingLimits } from '../tree/limits.js';
import { type Draft, isFieldName, namesChunk } from './draft.js';

/** An object or a list that is open. */
interface Scope {
  /** The tuple that the object is, or whose children the list holds. */
  readonly draft: Draft;
  readonly depth: number;
  /** The object's keys so far. A list has none. */
  readonly keys?: string[];
}

class JsonFault extends Error {}

/** Reads with a parser that gives lines and the digits of a number, as `JSON.parse` does not. */
export async function readJson(text: string, faults: Faults): Promise<Draft[]> {
  const { visit, printParseErrorCode } = await import('jsonc-parser');
  const withinLimits = readingLimits(faults.file);
  const top: Draft = { line: 1, children: [] };
  const scopes: Scope[] = [];
  const stop = (line: number, message: string): never => {
    const tags = scopes.flatMap(({ draft, keys }: Scope): string[] =>
      keys && draft.tag && !namesChunk(draft) ? [draft.tag] : [],
    );
    faults.add('broken', line + 1, tags.join('/'), message);
    throw new JsonFault();
  };
  const holder = (line: number): Scope => {
    const scope = scopes.at(-1) ?? { draft: top, depth: 0 };
    return scope.keys && scope.keys.at(-1) !== 'value'
      ? stop(line, `"${scope.keys.at(-1)}" should be a string or a number`)
      : scope;
  };

  try {
    const visitor = {
      onObjectBegin(_offset: number, _length: number, line: number): void {
        const { draft: parent, depth } = holder(line);
        withinLimits(depth + 1);
        const draft: Draft = { line: line + 1, children: [] };
        parent.children.push(draft);
        scopes.push({ draft, depth: depth + 1, keys: [] });
      },
      onArrayBegin(_offset: number, _length: number, line: number): void {
        const { draft, depth, keys } = holder(line);
        if (!keys && scopes.length > 0) stop(line, 'a list should hold tuples, and this one holds a list');
        scopes.push({ draft, depth });
      },
      onObjectProperty(key: string, _offset: number, _length: number, line: number): void {
        const keys = scopes.at(-1)!.keys!;
        if (!isFieldName(key)) stop(line, `the key "${key.slice(0, 40)}" is not allowed`);
        if (keys.includes(key)) stop(line, `the key "${key}" is given twice`);
        keys.push(key);
      },
      onLiteralValue(value: unknown, offset: number, length: number, line: number): void {
        const scope = scopes.at(-1);
        const key = scope?.keys?.at(-1) ?? '';
        if (!isFieldName(key)) return stop(line, 'a list should hold tuples, and a value should be one string');
        if (value !== null) scope!.draft[key] = typeof value === 'string' ? value : text.slice(offset, offset + length);
      },
      onObjectEnd(): void {
        const { draft } = scopes.pop()!;
        draft.isChunk = namesChunk(draft);
      },
      onArrayEnd: (): void => void scopes.pop(),
      onError: (code: ParseErrorCode, _offset: number, _length: number, line: number): void =>
        stop(
          line,
          `the JSON cannot be read: ${printParseErrorCode(code)
            .replace(/\B[A-Z]/g, ' $&')
            .toLowerCase()}`,
        ),
    };
    visit(text, visitor, { allowTrailingComma: true });
    return top.children;
  } catch (error) {
    if (error instanceof JsonFault) return [];
    throw error;
  }
}
