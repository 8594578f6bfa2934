import { writeFile } from 'node:fs/promises';
import {
  type Clip,
  invalidOption,
  isClip,
  type JobControls,
  MezzanineError,
  notAClip,
  type Notice,
  parseOptions,
  type Size,
  type Stage,
} from '@wave-mezzanine/core';
import { checkSourceOptions, clipOf, filesOf, planJobSource, writeOutputs } from '@wave-mezzanine/media';
import { z } from 'zod';
import { type AnnotateOptions, stagesFor } from '../annotate/annotation.js';
import { warmUp } from '../recipe/warm-up.js';
import { type ContactSheet, createContactSheet, spreadFrames } from './contact-sheet.js';
import { checkFrameNumber, renderFrame } from './render-frame.js';

/** What `annotate` takes, and which frames to show. The options of the encoder and of the JSON change nothing. */
export interface PreviewOptions extends AnnotateOptions {
  /** The numbers of the frames, from 1. More than one make a contact sheet. Default: frame 1. */
  readonly frames?: readonly number[] | undefined;
  /** In place of `frames`: a contact sheet of this many, up to 100, at even steps from the first to the last. */
  readonly sheet?: number | undefined;
}

/** The picture that `preview` wrote, and its size. */
export interface PreviewResult extends Size {
  /** The PNG. */
  readonly path: string;
  /** The numbers of the frames that it shows, row after row. */
  readonly frames: readonly number[];
}

const MAX_FRAMES = 100;
/** Each frame has a decoder of its own, whose start is most of its cost. */
const FRAMES_AT_ONCE = 3;

const choiceSchema = z.object({
  frames: z.array(z.number()).min(1).max(MAX_FRAMES).optional(),
  sheet: z.int().min(1).max(MAX_FRAMES).optional(),
});

function chooseFrames(source: string | Clip, options: PreviewOptions): number[] {
  const { frames, sheet } = parseOptions('preview', choiceSchema, options);
  if (frames && sheet) throw new MezzanineError('INVALID_OPTION', 'Choose frames or a sheet for a preview, not both.');
  const format = typeof source === 'string' ? checkSourceOptions(options) : source.format;
  const numbers = frames ?? spreadFrames(sheet ?? 1, format.frameCount);
  for (const number of numbers) checkFrameNumber(number, format);
  return numbers;
}

async function drawSheet(
  clip: Clip,
  stages: readonly Stage[],
  numbers: readonly number[],
  controls: JobControls,
): Promise<ContactSheet> {
  const sheet = createContactSheet(clip.format, numbers.length);
  const finished = new AbortController();
  const signal = AbortSignal.any([finished.signal, ...(controls.signal ? [controls.signal] : [])]);
  // Each frame is a run of its own, and would repeat the notices.
  const told = new Set<string>();
  const onNotice = (notice: Notice): void => {
    if (!told.has(notice.message)) controls.onNotice?.(notice);
    told.add(notice.message);
  };
  const waiting = numbers.entries();
  let done = 0;
  const drawWaiting = async (): Promise<void> => {
    for (const [position, number] of waiting) {
      sheet.place(await renderFrame(stages, number, clip, { signal, onNotice }), position);
      controls.onProgress?.({ frames: ++done, totalFrames: numbers.length });
    }
  };
  try {
    await Promise.all(Array.from({ length: FRAMES_AT_ONCE }, drawWaiting));
    return sheet;
  } finally {
    finished.abort();
  }
}

/**
 * Writes a frame that `annotate` would make, or a contact sheet of several, as an sRGB PNG. Nothing is encoded,
 * and only those frames are read. In HDR, what is brighter than graphics white is clipped.
 *
 * @example
 * await preview('film.mov', 'frame.png', { label: 'L1', frames: [90] });
 */
export async function preview(
  source: string | Clip,
  output: string,
  options: PreviewOptions = {},
): Promise<PreviewResult> {
  if (!/\.png$/i.test(output)) throw invalidOption('the output', 'a name that ends in .png', output);
  if (typeof source !== 'string' && !isClip(source)) throw notAClip('preview');
  const frames = chooseFrames(source, options);
  const stages = stagesFor(options);
  if (typeof source === 'string') warmUp();
  const plan = typeof source === 'string' ? await planJobSource(source, options, Math.max(...frames)) : undefined;
  const clip = plan ? clipOf(plan) : (source as Clip);
  const inputs = [...(plan ? filesOf(plan.source) : []), options.font, options.boundaries].filter(
    (input: unknown): input is string => typeof input === 'string',
  );
  return writeOutputs(
    [output],
    { inputs, signal: options.signal },
    async ([partial]: readonly [string]): Promise<PreviewResult> => {
      const sheet = await drawSheet(clip, stages, frames, options);
      await writeFile(partial, sheet.toPng());
      return { path: output, frames, width: sheet.width, height: sheet.height };
    },
  );
}
