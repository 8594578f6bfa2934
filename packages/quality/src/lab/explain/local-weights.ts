import { normalDraws } from '../random.js';

const NEIGHBOURS = 5000;
/** In rescaled units: how far from the point a neighbour still counts. */
const REACH = 3;
const RIDGE = 1;

/** Solves equations, each of which ends with its right-hand side. They are positive definite, so need no pivoting. */
function solve(equations: number[][]): number[] {
  equations.forEach((pivot: number[], column: number): void => {
    for (const equation of equations) {
      const factor = equation === pivot ? 0 : equation[column]! / pivot[column]!;
      pivot.forEach((value: number, at: number): void => void (equation[at]! -= factor * value));
    }
  });
  return equations.map((equation: number[], column: number): number => equation.at(-1)! / equation[column]!);
}

/** The slopes of the plane that best fits `regress` around `point`, by a weighted ridge regression, as in LIME. */
export function localWeights(regress: (row: readonly number[]) => number, point: readonly number[]): number[] {
  const draw = normalDraws(0);
  // One unknown for each feature, and a last for the intercept, which is not penalised.
  const size = point.length + 1;
  const equations = Array.from({ length: size }, (_: unknown, row: number): number[] =>
    Array.from({ length: size + 1 }, (_: unknown, column: number): number =>
      row === column && row < point.length ? RIDGE : 0,
    ),
  );
  for (let neighbour = 0; neighbour <= NEIGHBOURS; neighbour++) {
    const offsets = point.map((): number => (neighbour === 0 ? 0 : draw()));
    const weight = Math.sqrt(Math.exp(-((Math.hypot(...offsets) / REACH) ** 2)));
    const terms = [...offsets, 1, regress(point.map((value: number, at: number): number => value + offsets[at]!))];
    equations.forEach((equation: number[], row: number): void => {
      terms.forEach((term: number, column: number): void => void (equation[column]! += weight * terms[row]! * term));
    });
  }
  return solve(equations).slice(0, -1);
}
