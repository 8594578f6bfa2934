import { MezzanineError } from '@wave-mezzanine/core';

const CONSTANTS: Readonly<Record<string, string>> = { None: 'null', True: 'true', False: 'false' };

/** From a command line, everything is text. It stays so where the file has text, and is else read as a literal. */
function typed(given: unknown, original: unknown): unknown {
  if (typeof given !== 'string' || typeof original === 'string') return given;
  const json = given.replace(/"[^"]*"|'([^']*)'|None|True|False/g, (word: string, quoted?: string): string =>
    quoted === undefined ? (CONSTANTS[word] ?? word) : JSON.stringify(quoted),
  );
  try {
    return JSON.parse(json);
  } catch {
    return given;
  }
}

/** The values that the user gave in place of files' variables, and which of them no file has asked for. */
export class Overrides {
  private readonly unused: Set<string>;

  /** These win over the `general` ones. */
  constructor(
    private readonly values: Readonly<Record<string, unknown>> = {},
    private readonly general?: Overrides,
  ) {
    this.unused = new Set(Object.keys(values));
  }

  over(name: string, original: unknown): unknown {
    this.unused.delete(name);
    const usual = this.general ? this.general.over(name, original) : original;
    return Object.hasOwn(this.values, name) ? typed(this.values[name], original) : usual;
  }

  /** Overrides the `names`, which the file need not have. */
  overAll(variables: Readonly<Record<string, unknown>>, names: readonly string[]): Record<string, unknown> {
    const entries = names.map((name: string): [string, unknown] => [name, this.over(name, variables[name])]);
    return { ...variables, ...Object.fromEntries(entries) };
  }

  /** A misspelt name would otherwise change nothing, in silence. */
  requireAllUsed(): void {
    const [name] = this.unused;
    if (name !== undefined) throw new MezzanineError('INVALID_OPTION', `There is no variable called "${name}" to set.`);
  }
}
