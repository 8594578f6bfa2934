import { invalidOption, type JobControls, parseOptions, type Stage, type StreamFormat } from '@wave-mezzanine/core';
import { checkSourceOptions, type SourceOptions } from '@wave-mezzanine/media';
import { containerFor, type EncodingOptions, encodingSchema } from '@wave-mezzanine/encoders';
import { z } from 'zod';
import { besideFile, type ReleaseOptions, releaseSchema } from '../metadata/release.js';
import { cutIntoPieces, type PieceOptions } from '../pieces/cut.js';
import { type RecipeOptions, recipeSchema, waveRecipe } from '../recipe/wave-recipe.js';

/** Changes the standard recipe: it gets the standard stages, and gives the ones to run. */
export type EditStages = (standard: Stage[]) => readonly Stage[];

/** Everything that `annotate` can be told. */
export interface AnnotateOptions
  extends SourceOptions, RecipeOptions, EncodingOptions, ReleaseOptions, PieceOptions, JobControls {
  /** Where the source is published, for the JSON. Default: its name on WAVE's server. */
  readonly sourceUri?: string | undefined;
  /** Adds, removes, replaces or reorders stages. */
  readonly stages?: EditStages | undefined;
  /** The most pieces to encode at once. Default: what the cores and the memory allow. */
  readonly jobs?: number | undefined;
}

export const jobsSchema = z.object({ jobs: z.int().min(1).optional() });

const settingsSchema = z.object({
  ...jobsSchema.shape,
  ...recipeSchema.shape,
  ...encodingSchema.shape,
  ...releaseSchema.shape,
  sourceUri: z.string().optional(),
});

/** One mezzanine to make, checked as far as it can be without its source. */
export interface Annotation {
  readonly output: string;
  readonly options: AnnotateOptions;
  readonly settings: z.output<typeof settingsSchema>;
  /** Its size, rate and length. The source settles the rest. */
  readonly shape: StreamFormat;
  readonly stages: readonly Stage[];
}

/** The standard recipe, as `options.stages` changes it. */
export function stagesFor(options: AnnotateOptions): readonly Stage[] {
  const standard = waveRecipe(options);
  const stages: unknown = options.stages ? options.stages(standard) : standard;
  if (Array.isArray(stages) && stages.every((stage: unknown): boolean => typeof stage === 'function'))
    return stages as Stage[];
  throw invalidOption('what "stages" returns', 'a list of stages', stages);
}

export function checkAnnotation(output: string, options: AnnotateOptions): Annotation {
  const settings = parseOptions('annotate', settingsSchema, options);
  if (typeof settings.codec === 'string' || !settings.codec.container) containerFor(output);
  const shape = checkSourceOptions(options);
  cutIntoPieces(shape, options);
  return { output, options, settings, shape, stages: stagesFor(options) };
}

/** A mezzanine's three files. */
export function mezzaninePaths(output: string): [video: string, metadata: string, sync: string] {
  return [output, besideFile(output, '.json'), besideFile(output, '_avsync.json')];
}
