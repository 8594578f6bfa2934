import { messageOf } from '@wave-mezzanine/core';
import { readTextFile, statInput } from '@wave-mezzanine/media';
import { LAB_LIMITS, overLimit } from '../limits.js';
import { fault, placeOf } from './faults.js';
import type { Overrides } from './overrides.js';

export async function readLabFile(path: string, role: string): Promise<string> {
  const { size } = await statInput(path, role);
  if (size > LAB_LIMITS.fileBytes) throw overLimit(`The ${role} "${path}"`, LAB_LIMITS.fileBytes, 'bytes');
  return readTextFile(path, role);
}

/** By the file's name, and where that says nothing, by its text. */
export function formatOf(path: string, text: string): 'python' | 'json' | 'csv' {
  if (/\.py$/i.test(path)) return 'python';
  if (/\.[ct]sv$/i.test(path)) return 'csv';
  if (/\.json$/i.test(path) || /^\s*\{/.test(text)) return 'json';
  return /^(?!sep=)\w+ *=/im.test(text) ? 'python' : 'csv';
}

function parseJson(text: string, path: string): Record<string, unknown> {
  let depth = 0;
  // Python writes a missing vote as NaN, which is not JSON.
  const json = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN|[[\]{}]/g, (token: string, offset: number): string => {
    if (token === ']' || token === '}') depth--;
    if ((token === '[' || token === '{') && ++depth > LAB_LIMITS.nesting) {
      throw overLimit(`${placeOf(path, text, offset)}: the nesting`, LAB_LIMITS.nesting, 'levels');
    }
    return token === 'NaN' ? 'null' : token;
  });
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    const offset = /at position (\d+)/.exec(messageOf(error))?.[1];
    throw fault(
      offset ? placeOf(path, json, Number(offset)) : `"${path}"`,
      `this is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')})`,
    );
  }
  if (typeof value !== 'object' || !value || Array.isArray(value))
    throw fault(`"${path}"`, 'it must hold one JSON object');
  return value as Record<string, unknown>;
}

/** The variables of a Python or JSON file. Those that are `known` can be set even where the file lacks them. */
export async function parseVariables(
  text: string,
  path: string,
  overrides: Overrides,
  known: readonly string[],
): Promise<Record<string, unknown>> {
  if (formatOf(path, text) === 'json') {
    const variables = parseJson(text, path);
    return overrides.overAll(variables, [...Object.keys(variables), ...known]);
  }
  const variables = (await import('./python-file.js')).readPython(text, path, overrides);
  return overrides.overAll(
    variables,
    known.filter((name: string): boolean => !(name in variables)),
  );
}
