import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { z } from 'zod';
import { MezzanineError } from '../errors.js';
import type { StreamFormat } from '../format/stream-format.js';
import { invalidOption, parseOptions } from '../options.js';
import { type Clip, clipFrom, type FrameRange, isClip, notAClip } from '../stream/clip.js';
import type { MediaItem } from '../stream/media-item.js';
import { paced } from '../stream/paced-observable.js';
import { isObservable } from '../stream/rxjs-parts.js';
import { runStage, type StartWorker, type Worker } from './run-stage.js';

/** An RxJS operator with a name, by which errors and recipes refer to it. */
export interface Stage extends MonoTypeOperatorFunction<MediaItem> {
  /** Such as `qr-code`. */
  readonly stageName: string;
}

/** Makes a stage from its options, which may be left out where none is required. */
export type StageFactory<Options> = (
  ...options: Record<string, never> extends Options ? [options?: Options] : [options: Options]
) => Stage;

/** What a stage can reach during a run. */
export interface StageContext {
  /** Tells the user something without stopping the job. `code` is a stable name for the kind of notice. */
  notify(message: string, code?: string): void;
}

/** A zod schema, described by its shape so that a plugin may bring any version of zod from 3.24 on. */
export interface OptionsSchema {
  /** Holds its types, as Standard Schema has them. */
  readonly '~standard': {
    /** Only for the type checker. */
    readonly types?:
      | {
          /** What callers give. */
          readonly input: unknown;
          /** What `setup` gets. */
          readonly output: unknown;
        }
      | undefined;
  };
  /** Checks a value. */
  safeParse(value: unknown): unknown;
}

/** The options that a schema takes (`input`), or that it gives with its defaults filled in (`output`). */
export type OptionsOf<Schema extends OptionsSchema, Side extends 'input' | 'output'> = NonNullable<
  Schema['~standard']['types']
>[Side];

/** What overlays and audio stages are defined from. `Handler` is what works on each frame or chunk. */
export interface StageDefinition<Schema extends OptionsSchema, Handler> {
  /** Starts each of the stage's errors, and names it in a recipe. */
  readonly name: string;
  /** A zod schema, checked when the stage is made. Without one, the stage takes no options. */
  readonly options?: Schema;
  /** Runs once before the first frame of each run. Throw here to refuse the format. */
  readonly setup: (
    format: StreamFormat,
    options: OptionsOf<Schema, 'output'>,
    context: StageContext,
  ) => Handler | Promise<Handler>;
}

/** The schema of a stage that takes no options. */
export type NoOptions = z.ZodType<Record<string, never>, Record<string, never>>;

/** Gives `value` once `work` is done, with no promise unless the work made one. */
export function after<Value>(work: void | Promise<void>, value: Value): Value | Promise<Value> {
  return work instanceof Promise ? work.then((): Value => value) : value;
}

/** Checks a definition's name, and gives the function that checks its options. */
export function optionsParser<Schema extends OptionsSchema>(
  name: string,
  schema: Schema | undefined,
): (options: unknown) => OptionsOf<Schema, 'output'> {
  if (typeof name !== 'string' || name === '') throw invalidOption("a stage's name", 'some text', name);
  return (options: unknown): OptionsOf<Schema, 'output'> =>
    parseOptions(name, (schema ?? z.strictObject({})) as z.ZodType, options ?? {});
}

/** A clip whose excerpts go through an operator too. The operator must give a new observable. */
function clipThrough(clip: Clip, operator: MonoTypeOperatorFunction<MediaItem>): Clip {
  return clipFrom(clip.format, ({ first, count }: FrameRange): Observable<MediaItem> =>
    operator(count === clip.format.frameCount ? clip : clip.excerpt(first, count)),
  );
}

/** What `defineOverlay` and `defineAudioStage` share: options, setup, errors, pace and disposal. */
export function defineStage<Schema extends OptionsSchema, Handler>(
  { name, options: schema, setup }: StageDefinition<Schema, Handler>,
  toWorker: (handler: Handler, format: StreamFormat) => Worker,
): StageFactory<OptionsOf<Schema, 'input'>> {
  const parse = optionsParser(name, schema);
  return (...[options]: unknown[]): Stage => {
    if (isObservable(options)) {
      throw new MezzanineError('INVALID_OPTION', `${name}: the stage was used without being called.`, {
        remedy: 'Call it, even if it has no options: write pipe(myStage()), and not pipe(myStage).',
      });
    }
    const parsed = parse(options);
    const start: StartWorker = async (format: StreamFormat, context: StageContext): Promise<Worker> =>
      toWorker(await setup(format, parsed, context), format);
    const run = (source: Observable<MediaItem>): Observable<MediaItem> => runStage(name, start, source);
    const operator = (source: Observable<MediaItem>): Observable<MediaItem> =>
      isClip(source) ? clipThrough(source, run) : run(source);
    return Object.assign(operator, { stageName: name });
  };
}

/** Pipes a stream through a list of stages, in order. RxJS's own `pipe` loses its types on a spread list. */
export function applyStages(
  stream: Observable<MediaItem>,
  stages: readonly MonoTypeOperatorFunction<MediaItem>[],
): Observable<MediaItem> {
  return stages.reduce(
    (piped: Observable<MediaItem>, stage: MonoTypeOperatorFunction<MediaItem>): Observable<MediaItem> => stage(piped),
    stream,
  );
}

/**
 * Pipes a clip through a list of stages, and gives a clip, which `splice` or `annotate` can take. No stage may drop
 * or repeat a frame. The clip's `format` does not list a track that a stage adds.
 *
 * @example
 * splice(pipeClip(film, [qrCode({ label: 'main' })]), pipeClip(advert, [qrCode({ label: 'ad' })]));
 */
export function pipeClip(clip: Clip, stages: readonly Stage[]): Clip {
  if (!isClip(clip)) throw notAClip('pipeClip');
  if (!Array.isArray(stages)) throw invalidOption('the stages', 'a list', stages);
  return clipThrough(clip, (source: Observable<MediaItem>): Observable<MediaItem> =>
    paced(applyStages(source, stages)),
  );
}
