/** A number that is written with a decimal point even when it is whole, so that Python reads a float. */
export class Float {
  constructor(readonly value: number) {}
}

function serialise(value: unknown, indent: string): string {
  if (value instanceof Float) return Number.isInteger(value.value) ? value.value.toFixed(1) : String(value.value);
  if (Array.isArray(value)) return `[${value.map((item: unknown): string => serialise(item, indent)).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}    `;
  const members = Object.entries(value)
    .filter(([, member]: [string, unknown]): boolean => member !== undefined)
    .map(([key, member]: [string, unknown]): string => `${inner}${JSON.stringify(key)}: ${serialise(member, inner)}`);
  return members.length === 0 ? '{}' : `{\n${members.join(',\n')}\n${indent}}`;
}

/** JSON as WAVE's own files have it. It is all ASCII, because its readers open it in the system's code page. */
export function pythonJson(value: unknown): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${serialise(value, '').replace(/[\u0080-\uffff]/g, escape)}\n`;
}
