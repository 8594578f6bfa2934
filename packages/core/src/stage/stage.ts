import {
  concatMap,
  concatWith,
  defer,
  finalize,
  ignoreElements,
  type MonoTypeOperatorFunction,
  type Observable,
} from 'rxjs';
import { z } from 'zod';
import { isMezzanineError, toMezzanineError } from '../errors.js';
import type { StreamFormat } from '../format/stream-format.js';
import { invalidOption, parseOptions } from '../options.js';
import { type MediaItem, originOf } from '../stream/media-item.js';
import { paced } from '../stream/paced-observable.js';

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

/** A stage that has been set up for one format. */
export interface Worker {
  work(item: MediaItem): MediaItem | Promise<MediaItem>;
  dispose?: (() => void | Promise<void>) | undefined;
}

type StartWorker = (format: StreamFormat, context: StageContext) => Promise<Worker>;

/** Gives `value` once `work` is done, with no promise unless the work made one. */
export function after<Value>(work: void | Promise<void>, value: Value): Value | Promise<Value> {
  return work instanceof Promise ? work.then((): Value => value) : value;
}

function runStage(name: string, start: StartWorker, source: Observable<MediaItem>): Observable<MediaItem> {
  let current: { format: StreamFormat; worker: Worker } | undefined;
  let stopped = false;

  const blame = (error: unknown, place?: string): never => {
    // A wrong argument to the painter is the stage's fault, and not the user's usage.
    const isMisuse = place !== undefined && isMezzanineError(error) && error.code === 'INVALID_OPTION';
    const cause = isMisuse ? new Error(error.message, { cause: error }) : error;
    throw toMezzanineError(cause, 'PLUGIN_FAILED', place === undefined ? name : `${name}, ${place}`);
  };
  const dispose = async (): Promise<void> => {
    const worker = current?.worker;
    current = undefined;
    try {
      await worker?.dispose?.();
    } catch (error) {
      blame(error, 'in dispose');
    }
  };
  const work = (worker: Worker, item: MediaItem): MediaItem | Promise<MediaItem> => {
    const fail = (error: unknown): never => blame(error, `at frame ${item.index + 1}`);
    try {
      const result = worker.work(item);
      return result instanceof Promise ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  };
  const setUpThenWork = async (item: MediaItem): Promise<MediaItem> => {
    await dispose();
    const notify = (message: string, code: string = 'STAGE_NOTICE'): void =>
      originOf(item)?.flow.notices.next({ code, message: `${name}: ${message}` });
    const worker = await start(item.format, { notify }).catch(blame);
    current = { format: item.format, worker };
    if (!stopped) return work(worker, item);
    await dispose().catch((): void => undefined);
    return item;
  };

  return paced(source).pipe(
    concatMap((item: MediaItem): MediaItem[] | Promise<MediaItem> => {
      const result = current?.format === item.format ? work(current.worker, item) : setUpThenWork(item);
      return result instanceof Promise ? result : [result];
    }),
    concatWith(defer(dispose).pipe(ignoreElements())),
    finalize((): void => {
      stopped = true;
      // The run has already failed or been left, so a second failure has no one to go to.
      dispose().catch((): void => undefined);
    }),
  );
}

/** What `defineOverlay` and `defineAudioStage` share: options, setup, errors, pace and disposal. */
export function defineStage<Schema extends OptionsSchema, Handler>(
  { name, options: schema, setup }: StageDefinition<Schema, Handler>,
  toWorker: (handler: Handler, format: StreamFormat) => Worker,
): StageFactory<OptionsOf<Schema, 'input'>> {
  if (typeof name !== 'string' || name === '') throw invalidOption("a stage's name", 'some text', name);
  return (...[options]: unknown[]): Stage => {
    const parsed = parseOptions(name, (schema ?? z.strictObject({})) as z.ZodType, options ?? {}) as OptionsOf<
      Schema,
      'output'
    >;
    const start: StartWorker = async (format: StreamFormat, context: StageContext): Promise<Worker> =>
      toWorker(await setup(format, parsed, context), format);
    const operator = (source: Observable<MediaItem>): Observable<MediaItem> =>
      paced(defer((): Observable<MediaItem> => runStage(name, start, source)));
    return Object.assign(operator, { stageName: name });
  };
}

/** Pipes a stream through a list of stages, in order. RxJS's own `pipe` loses its types on a spread list. */
export function applyStages(
  stream: Observable<MediaItem>,
  stages: readonly MonoTypeOperatorFunction<MediaItem>[],
): Observable<MediaItem> {
  return stages.reduce(
    (piped: Observable<MediaItem>, stage: MonoTypeOperatorFunction<MediaItem>): Observable<MediaItem> =>
      stage(paced(piped)),
    stream,
  );
}
