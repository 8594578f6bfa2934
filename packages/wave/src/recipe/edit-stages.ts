import { invalidOption, type Stage } from '@wave-mezzanine/core';

/** A place in a list of stages, by the name of a neighbour. */
export type StagePlace =
  | {
      /** The stage that is to follow. */
      readonly before: string;
    }
  | {
      /** The stage that is to come first. */
      readonly after: string;
    };

function checkPlace(place: unknown): StagePlace {
  const { before, after } = (place ?? {}) as Record<string, unknown>;
  if (typeof before === 'string' && after === undefined) return { before };
  if (typeof after === 'string' && before === undefined) return { after };
  throw invalidOption('the place', '{ before: NAME } or { after: NAME }', place);
}

export function indexOfPlace(stages: readonly Stage[], place: StagePlace): number {
  const checked = checkPlace(place);
  return 'before' in checked ? indexOfStage(stages, checked.before) : indexOfStage(stages, checked.after) + 1;
}

export function hasStage(stages: readonly Stage[], name: string): boolean {
  return stages.some((stage: Stage): boolean => stage.stageName === name);
}

function indexOfStage(stages: readonly Stage[], name: string): number {
  const names = stages.map((stage: Stage): string => stage.stageName);
  if (!names.includes(name)) throw invalidOption('the stage', `one of ${names.join(', ')}`, name);
  return names.indexOf(name);
}

/** The stages without the named ones. */
export function withoutStages(stages: readonly Stage[], ...names: string[]): Stage[] {
  for (const name of names) indexOfStage(stages, name);
  return stages.filter((stage: Stage): boolean => !names.includes(stage.stageName));
}

/** The stages with another in the place of the named one. */
export function replaceStage(stages: readonly Stage[], name: string, replacement: Stage): Stage[] {
  return stages.with(indexOfStage(stages, name), replacement);
}

/** The stages with one more. Later stages paint over earlier ones. */
export function insertStage(stages: readonly Stage[], stage: Stage, place: StagePlace): Stage[] {
  return stages.toSpliced(indexOfPlace(stages, place), 0, stage);
}

/** The stages with the named one in a new place. */
export function moveStage(stages: readonly Stage[], name: string, place: StagePlace): Stage[] {
  const index = indexOfStage(stages, name);
  return insertStage(stages.toSpliced(index, 1), stages[index]!, place);
}
