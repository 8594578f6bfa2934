import { inspect } from 'node:util';
import type { z } from 'zod';
import { MezzanineError } from './errors.js';

/** Shows a value in a message, cut short where it is long. */
export function describeValue(value: unknown): string {
  const text = typeof value === 'string' ? JSON.stringify(value) : inspect(value, { depth: 1, breakLength: Infinity });
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

export function invalidOption(name: string, expected: string, received: unknown): MezzanineError {
  return new MezzanineError(
    'INVALID_OPTION',
    `Expected ${expected} for ${name} but received ${describeValue(received)}.`,
  );
}

/** Checks options against their schema. The error starts with `owner` and names the option. */
export function parseOptions<Schema extends z.ZodType>(
  owner: string,
  schema: Schema,
  options: unknown,
): z.output<Schema> {
  const result = schema.safeParse(options, { reportInput: true });
  if (result.success) return result.data;
  const faults = result.error.issues.map((issue: z.core.$ZodIssue): string => {
    if (issue.path.length === 0) return issue.message;
    const received = issue.input === undefined ? '' : ` (got ${describeValue(issue.input)})`;
    return `option "${issue.path.join('.')}": ${issue.message}${received}`;
  });
  throw new MezzanineError('INVALID_OPTION', `${owner}: ${faults.join('; ')}`, { cause: result.error });
}
