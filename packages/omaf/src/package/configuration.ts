import { describeValue, MezzanineError, z } from '@wave-mezzanine/core';
import type { ParseError } from 'jsonc-parser';
import type { Projection } from '../format/projection.js';
import { SEGMENT_NAMES, type SegmentNames, withName } from '../mux/dash.js';
import { fileNameSchema } from '../option-schemas.js';
import type { StereoMode } from '../stereo.js';

export interface ConfiguredInput {
  readonly name: string;
  readonly filename: string;
  /** 1 is best. */
  readonly quality: number;
}

/** What the configuration file of Nokia's `omafvd` asks for. Its paths are as it gives them. */
export interface Configuration {
  readonly projection: Projection;
  readonly mode: 'multiq' | '5k' | '6k';
  readonly stereo: StereoMode;
  readonly frameCount: number | undefined;
  /** The best first. */
  readonly inputs: readonly ConfiguredInput[];
  readonly mpd: string | undefined;
  readonly mp4: string | undefined;
  readonly name: string;
  readonly segmentNames: SegmentNames;
  readonly groupsInSegment: number;
  /** The keys that mean nothing here. */
  readonly ignored: readonly string[];
}

export const CONFIGURATION_LIMITS = { bytes: 2 ** 20, brackets: 1000, inputs: 32 } as const;

const STEREO_MODES = { mono: 'mono', topbottom: 'top-bottom', sidebyside: 'side-by-side' } as const;

const word = <const Words extends readonly [string, ...string[]]>(...words: Words): z.ZodType<Words[number]> =>
  z.string().trim().toLowerCase().pipe(z.enum(words));
const path = z
  .string()
  .min(1)
  .max(4096)
  .regex(/^[^\0]*$/, 'expected a path');
const segmentName = fileNameSchema.refine((name: string): boolean => name.includes('$Segment$'), 'expected $Segment$');
const inputSchema = z.object({ filename: path, quality: z.int().min(1).max(255).default(1) });

const schema = z.object({
  video: z
    .object({
      common: z
        .object({
          projection: word('equirectangular', 'cubemap').default('equirectangular'),
          output_mode: word('multiq', '5k', '6k').default('multiq'),
          input_mode: word('mono', 'topbottom', 'sidebyside').default('mono'),
          frame_count: z.int().min(0).optional(),
        })
        .prefault({}),
    })
    .catchall(inputSchema),
  dash: z
    .object({
      output_name_base: path.default('omaf'),
      mpd: z.object({ filename: path.default('$Name$.mpd') }).prefault({}),
      media: z
        .object({
          subsegments_per_segment: z.int().min(1).default(1),
          segment_name: z
            .object({
              video: segmentName.default(SEGMENT_NAMES.video),
              audio: segmentName.default(SEGMENT_NAMES.audio),
              extractor: segmentName.default(SEGMENT_NAMES.extractor),
            })
            .prefault({}),
        })
        .prefault({}),
    })
    .optional(),
  mp4: z.object({ filename: path }).optional(),
});

function ignoredKeys(given: unknown, read: unknown, prefix: string = ''): string[] {
  if (typeof read !== 'object' || read === null) return [];
  return Object.entries(given as object).flatMap(([key, value]: [string, unknown]): string[] =>
    Object.hasOwn(read, key) ? ignoredKeys(value, Reflect.get(read, key), `${prefix}${key}.`) : [prefix + key],
  );
}

/** JSON with comments, in which a key that repeats would silently lose an input. */
async function parseJson(text: string, refuse: (why: string) => never): Promise<unknown> {
  const { parse, printParseErrorCode, visit } = await import('jsonc-parser');
  // The parser calls itself for each bracket.
  if (text.split(/[[{]/).length > CONFIGURATION_LIMITS.brackets)
    refuse(`it has more than ${CONFIGURATION_LIMITS.brackets} brackets`);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  const lineOf = (offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  if (errors[0]) refuse(`line ${lineOf(errors[0].offset)} is not JSON (${printParseErrorCode(errors[0].error)})`);
  const open: Set<string>[] = [];
  visit(text, {
    onObjectBegin: (): void => void open.push(new Set(['__proto__'])),
    onObjectEnd: (): void => void open.pop(),
    onObjectProperty(key: string, offset: number): void {
      if (open.at(-1)!.has(key)) refuse(`line ${lineOf(offset)} repeats the key ${describeValue(key)}`);
      open.at(-1)!.add(key);
    },
  });
  return value;
}

/** `file` is what errors call it. */
export async function parseConfiguration(text: string, file: string): Promise<Configuration> {
  const refuse = (why: string): never => {
    throw new MezzanineError('INVALID_OPTION', `The configuration "${file}" cannot be used: ${why}.`);
  };
  const given = await parseJson(text, refuse);
  const { data, error } = schema.safeParse(given);
  if (!data) return refuse(`${describeValue(error.issues[0]!.path.join('.'))}: ${error.issues[0]!.message}`);
  const { video, dash, mp4 } = data;
  const { common, ...named } = video;
  const inputs = Object.entries(named)
    .map(([name, input]: [string, z.output<typeof inputSchema>]): ConfiguredInput => ({ name, ...input }))
    .sort((a: ConfiguredInput, b: ConfiguredInput): number => a.quality - b.quality);
  if (inputs.length === 0 || inputs.length > CONFIGURATION_LIMITS.inputs)
    refuse(`"video" must name from 1 to ${CONFIGURATION_LIMITS.inputs} inputs, and names ${inputs.length}`);
  if (!dash && !mp4) refuse('it has neither "dash" nor "mp4", so there is nothing to write');
  if (common.projection === 'cubemap' && common.output_mode !== 'multiq') refuse('a cube map needs the mode MultiQ');
  const base = dash?.output_name_base ?? 'omaf';
  const name = base.split(/[/\\]/).at(-1)!;
  for (const part of [name, ...Object.keys(named)])
    if (!fileNameSchema.safeParse(part).success) refuse(`${describeValue(part)} cannot be a part of a file's name`);
  return {
    projection: common.projection,
    mode: common.output_mode,
    stereo: STEREO_MODES[common.input_mode],
    frameCount: common.frame_count || undefined,
    inputs,
    mpd: dash && withName(dash.mpd.filename, base),
    mp4: dash ? undefined : mp4?.filename,
    name,
    segmentNames: dash?.media.segment_name ?? SEGMENT_NAMES,
    groupsInSegment: dash?.media.subsegments_per_segment ?? 1,
    ignored: [...ignoredKeys(given, data), ...(dash && mp4 ? ['mp4'] : [])],
  };
}
