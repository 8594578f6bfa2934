export const KERNELS = ['linear', 'polynomial', 'rbf', 'sigmoid'] as const;

export interface Kernel {
  readonly kernel: (typeof KERNELS)[number];
  readonly gamma: number;
  readonly degree: number;
  readonly coef0: number;
}

export interface SupportVector {
  readonly coefficient: number;
  readonly values: readonly number[];
}

/** A trained support vector regressor, as libsvm defines it. */
export interface Svr extends Kernel {
  readonly rho: number;
  readonly vectors: readonly SupportVector[];
}

type Exp = (x: number) => number;

function similarity(
  { kernel, gamma, degree, coef0 }: Kernel,
  a: readonly number[],
  b: readonly number[],
  exp: Exp,
): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += kernel === 'rbf' ? (a[at]! - b[at]!) ** 2 : a[at]! * b[at]!;
  if (kernel === 'rbf') return exp(-gamma * sum);
  if (kernel === 'linear') return sum;
  return kernel === 'sigmoid' ? Math.tanh(gamma * sum + coef0) : (gamma * sum + coef0) ** degree;
}

export function predictSvr(svr: Svr, row: readonly number[], exp: Exp = Math.exp): number {
  let sum = 0;
  for (const { coefficient, values } of svr.vectors) sum += coefficient * similarity(svr, row, values, exp);
  return sum - svr.rho;
}

/** Reads libsvm's text, in which a vector may leave out its zeros. Gives nothing where it is not a whole model. */
export function parseSvr(text: string, features: number): Svr | undefined {
  const [head = '', body = ''] = text.split(/^SV[ \t\r]*$/m);
  const field = (name: string): string | undefined => new RegExp(`^${name} +(\\S+)`, 'm').exec(head)?.[1];
  const kernel = KERNELS.find((name: string): boolean => name === field('kernel_type'));
  const [rho, gamma] = [Number(field('rho')), Number(field('gamma') ?? (kernel === 'linear' ? 0 : NaN))];
  const vectors = (body.match(/\S.*/g) ?? []).map((line: string): SupportVector => {
    const [coefficient, ...entries] = line.trim().split(/\s+/);
    const values = Array<number>(features).fill(0);
    for (const entry of entries) {
      const [place = NaN, value = NaN] = entry.split(':').map(Number);
      if (place >= 1 && place <= features) values[place - 1] = value;
      else values.push(NaN);
    }
    return { coefficient: Number(coefficient), values };
  });
  const numbers = vectors.flatMap(({ coefficient, values }: SupportVector): number[] => [coefficient, ...values]);
  if (!kernel || vectors.length !== Number(field('total_sv')) || ![rho, gamma, ...numbers].every(Number.isFinite))
    return undefined;
  return { kernel, gamma, degree: Number(field('degree') ?? 3), coef0: Number(field('coef0') ?? 0), rho, vectors };
}
