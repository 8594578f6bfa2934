import { describeValue, LIMITS, type Size, sizeText } from '@wave-mezzanine/core';
import { fault } from '../files/faults.js';
import { parsePython, partsOf, type SyntaxNode } from '../files/python-syntax.js';

type Sizes = Readonly<Record<string, number>>;
type Formula = (sizes: Sizes) => number;
type Kind = 'crop' | 'pad';

/** The arguments of FFmpeg's crop or pad filter, which may depend on the picture's size. */
export type Geometry = (input: Size) => { readonly filter: string; readonly size: Size };

const MAX_LENGTH = 200;
const ORDER = ['w', 'h', 'x', 'y'];
const ALIASES: Readonly<Record<string, string>> = { out_w: 'w', out_h: 'h', width: 'w', height: 'h' };
const VARIABLE = /^(?:(i)(?:n_)?|(o)(?:ut_)?)([wh])$/;
const DEFAULTS = { crop: ['iw', 'ih', '(iw-ow)/2', '(ih-oh)/2'], pad: ['iw', 'ih', '0', '0'] } as const;
const OPERATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a: number, b: number): number => a + b,
  '-': (a: number, b: number): number => a - b,
  '*': (a: number, b: number): number => a * b,
  '/': (a: number, b: number): number => a / b,
};

/** FFmpeg's plain arithmetic is Python's too. Anything else comes to NaN. */
function formulaOf(text: string): Formula {
  const evaluate = (node: SyntaxNode, sizes: Sizes): number => {
    const word = ({ from, to }: SyntaxNode): string => text.slice(from, to);
    const [first, second, third] = partsOf(node);
    if (node.name === 'Number') return Number(word(node));
    if (node.name === 'VariableName') return sizes[VARIABLE.exec(word(node))?.slice(1).join('') ?? ''] ?? NaN;
    if (node.name === 'UnaryExpression') return word(first!) === '-' ? -evaluate(second!, sizes) : NaN;
    if (node.name === 'BinaryExpression')
      return OPERATIONS[word(second!)]?.(evaluate(first!, sizes), evaluate(third!, sizes)) ?? NaN;
    const onlyWraps = /^(Script|ExpressionStatement|ParenthesizedExpression)$/.test(node.name) && first && !second;
    return onlyWraps ? evaluate(first, sizes) : NaN;
  };
  const tree = /^[\w .+\-*/()]+$/.test(text) ? parsePython(text) : 0;
  return (sizes: Sizes): number => (typeof tree === 'number' ? NaN : evaluate(tree, sizes));
}

/** Reads a `crop_cmd` or a `pad_cmd` into numbers. Its text goes no further. */
export function parseGeometry(kind: Kind, command: string, place: string): Geometry {
  const named = `the ${kind}_cmd ${describeValue(command)}`;
  const unreadable = fault(
    place,
    `${named} is not width:height:x:y`,
    'Each may be a number, or arithmetic on iw, ih, ow and oh.',
  );
  if (command.length > MAX_LENGTH) throw unreadable;
  const texts: string[] = [...DEFAULTS[kind]];
  // Black is what padding is anyway.
  const parts = (kind === 'pad' ? command.replace(/:(color=)?black$/, '') : command).split(':');
  parts.forEach((part: string, position: number): void => {
    const [, name, value = part] = /^\s*(\w+)\s*=(.*)$/.exec(part) ?? [];
    const index = name === undefined ? position : ORDER.indexOf(ALIASES[name] ?? name);
    if (!(index in ORDER)) throw unreadable;
    texts[index] = value.trim();
  });
  const formulas = texts.map(formulaOf) as [Formula, Formula, Formula, Formula];
  if (formulas.some((formula: Formula): boolean => Number.isNaN(formula({ iw: 1021, ih: 509, ow: 251, oh: 127 }))))
    throw unreadable;

  return (input: Size): ReturnType<Geometry> => {
    const given = { iw: input.width, ih: input.height };
    const side = (index: 0 | 1, own: number): number => {
      const value = Math.trunc(formulas[index](given));
      return kind === 'pad' && value === 0 ? own : value;
    };
    const size = { width: side(0, input.width), height: side(1, input.height) };
    const [inner, outer] = kind === 'crop' ? [size, input] : [input, size];
    const offset = (index: 2 | 3, room: number): number => {
      const value = Math.trunc(formulas[index]({ ...given, ow: size.width, oh: size.height }));
      const placed = kind === 'pad' && value < 0 ? Math.trunc(room / 2) : value;
      return placed >= 0 && placed <= room ? placed : NaN;
    };
    const numbers = [
      size.width,
      size.height,
      offset(2, outer.width - inner.width),
      offset(3, outer.height - inner.height),
    ];
    if (
      !numbers.every((value: number, index: number): boolean => value >= (index < 2 ? 2 : 0) && value <= LIMITS.maxSide)
    ) {
      throw fault(place, `${named} does not fit a picture of ${sizeText(input)}`);
    }
    return { filter: `${kind}=${numbers.join(':')}`, size };
  };
}
