import { gain, indicatorTones, loopWav, syncBeeps } from '@wave-mezzanine/audio';
import { type IndicatorOptions, parseOptions, type Stage, type SyncOptions, syncSchema } from '@wave-mezzanine/core';
import {
  bitPattern,
  border,
  edgeMarkers,
  label,
  labelSchema,
  paddingSchema,
  qrCode,
  startEndFrames,
  syncFlash,
  timecode,
} from '@wave-mezzanine/overlays';
import { z } from 'zod';

/** The choices that WAVE's standard content allows. */
export interface RecipeOptions extends SyncOptions {
  /** Shown on screen and held in the QR code. Default: `mezz`. */
  readonly label?: string | undefined;
  /** How many places the QR code moves among. Default: 4. */
  readonly qrPositions?: 2 | 4 | undefined;
  /** Which ends get a coloured frame and a tone. Default: `disabled`. */
  readonly startEndIndicators?: 'enabled' | 'disabled' | 'start' | 'end' | undefined;
  /** The least number of digits in the frame number. Default: 7, the only one that WAVE's tools read. */
  readonly frameNumberPadding?: number | undefined;
  /** A font file for the label and the timecode. Default: the bundled Cousine. */
  readonly font?: string | undefined;
  /** An image with transparency, stretched over the frame in place of the edge markers. */
  readonly boundaries?: string | undefined;
  /** A WAV that is looped as the whole sound, in place of the source's, the beeps and the tones. */
  readonly audio?: string | undefined;
}

export const recipeSchema = z.object({
  ...syncSchema.shape,
  label: labelSchema,
  qrPositions: z.literal([2, 4]).default(4),
  startEndIndicators: z.enum(['enabled', 'disabled', 'start', 'end']).default('disabled'),
  frameNumberPadding: paddingSchema,
  font: z.string().optional(),
  boundaries: z.string().optional(),
  audio: z.string().optional(),
});
export type Recipe = z.output<typeof recipeSchema>;

const SOURCE_GAIN = 0.5;

export function indicatorsOf({ startEndIndicators: choice }: Recipe): { start: boolean; end: boolean } {
  return { start: choice === 'enabled' || choice === 'start', end: choice === 'enabled' || choice === 'end' };
}

/**
 * The stages of a standard WAVE mezzanine, bottom layer first.
 *
 * @example
 * await encode(applyStages(clip, waveRecipe({ label: 'L1' })), 'out.mp4');
 */
export function waveRecipe(options: RecipeOptions = {}): Stage[] {
  const recipe = parseOptions('recipe', recipeSchema, options);
  const { font, frameNumberPadding, windowLength } = recipe;
  const indicators: IndicatorOptions = indicatorsOf(recipe);
  return [
    startEndFrames(indicators),
    label({ label: recipe.label, font }),
    timecode({ frameNumberPadding, font }),
    syncFlash({ windowLength }),
    border(),
    edgeMarkers({ image: recipe.boundaries }),
    qrCode({ label: recipe.label, frameNumberPadding, positions: recipe.qrPositions }),
    bitPattern(),
    ...(recipe.audio === undefined
      ? [gain({ factor: SOURCE_GAIN }), indicatorTones(indicators), syncBeeps({ windowLength })]
      : [loopWav({ path: recipe.audio })]),
  ];
}
