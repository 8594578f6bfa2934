import type { Observable } from 'rxjs';
import { atRate } from '../edit/at-rate.js';
import { MezzanineError, toMezzanineError } from '../errors.js';
import { changeFormat, type FormatChange } from '../format/change-format.js';
import type { StreamFormat } from '../format/stream-format.js';
import { createPainter, type Painter } from '../paint/painter.js';
import { type Clip, clipFrom, type FrameRange, isClip, notAClip } from '../stream/clip.js';
import { FramePool } from '../stream/frame-pool.js';
import { isVideoFrame, type MediaItem, originOf, withOrigin } from '../stream/media-item.js';
import { recycle } from '../stream/ownership.js';
import { isObservable } from '../stream/rxjs-parts.js';
import { frameByteLength, frameOver, type VideoFrame } from '../stream/video-frame.js';
import { rateArgument } from '../time/frame-rate.js';
import { runStage, type Worker } from './run-stage.js';
import {
  type NoOptions,
  type OptionsOf,
  optionsParser,
  type OptionsSchema,
  type StageContext,
  type StageFactory,
} from './stage.js';

/**
 * Makes one frame from another. `output` arrives black, and `painter` paints on it. `input` is only to be read, and
 * only until this returns or its promise settles.
 */
export type Convert = (input: VideoFrame, output: VideoFrame, painter: Painter) => void | Promise<void>;

/** What a transform's `setup` returns where it has something to release. */
export interface TransformHandler {
  /** Makes one frame. */
  readonly convert: Convert;
  /** Called once, however the run ends. */
  readonly dispose?: () => void | Promise<void>;
}

/** The formats on the two sides of a transform. */
export interface TransformFormats {
  /** That of the frames that it gets. They already have the new rate. */
  readonly input: StreamFormat;
  /** That of the frames that it makes. */
  readonly output: StreamFormat;
}

/** What a transform is defined from. */
export interface TransformDefinition<Schema extends OptionsSchema> {
  /** Starts each of the transform's errors. */
  readonly name: string;
  /** A zod schema. Without one, the transform takes no options. */
  readonly options?: Schema;
  /** Says what changes, from the input's format alone. Throw here to refuse it. */
  readonly format: (input: StreamFormat, options: OptionsOf<Schema, 'output'>) => FormatChange;
  /** Runs once before the first frame of each run. Where it gives nothing, the pictures pass through as they are. */
  readonly setup?: (
    formats: TransformFormats,
    options: OptionsOf<Schema, 'output'>,
    context: StageContext,
  ) => Convert | TransformHandler | undefined | Promise<Convert | TransformHandler | undefined>;
}

/** Changes a stream's format. Its options may be left out where none is required. */
export interface Transform<Options> {
  /** Gives a clip in the new format, whose excerpts are exact. */
  (clip: Clip, ...options: Parameters<StageFactory<Options>>): Clip;
  /** Changes any other stream, such as one branch of a shared clip. It cannot change the rate of such a stream. */
  (stream: Observable<MediaItem>, ...options: Parameters<StageFactory<Options>>): Observable<MediaItem>;
}

function workerFor(made: Convert | TransformHandler | undefined, { input, output: format }: TransformFormats): Worker {
  const relabel = (item: MediaItem): MediaItem => ({ ...item, format });
  const planesAgree =
    input.width === format.width && input.height === format.height && input.pixelFormat === format.pixelFormat;
  if (made === undefined && planesAgree) return { work: relabel };
  const handler = typeof made === 'function' ? { convert: made } : made;
  if (typeof handler?.convert !== 'function') throw new Error('setup must return a function, or { convert, dispose }.');

  const pool = new FramePool(frameByteLength(format));
  const convert = (frame: VideoFrame): MediaItem | Promise<MediaItem> => {
    const [flow, lease] = [originOf(frame)?.flow, pool.take(frame.index)];
    const output = frameOver(lease.memory, format, frame.index);
    const painter = createPainter(output);
    painter.fill('black');
    const finish = (): MediaItem => {
      recycle(frame);
      return flow ? withOrigin(output, flow, lease) : output;
    };
    const work = handler.convert(frame, output, painter);
    return work instanceof Promise ? work.then(finish) : finish();
  };
  return {
    work: (item: MediaItem): MediaItem | Promise<MediaItem> => (isVideoFrame(item) ? convert(item) : relabel(item)),
    dispose: handler.dispose?.bind(handler),
  };
}

/**
 * Makes a transform: a stage that changes the size, rate, pixel format or colour space. The sound passes through.
 *
 * @example
 * const topHalf = defineTransform({
 *   name: 'top-half',
 *   format: ({ width, height }) => ({ resolution: { width, height: height / 2 } }),
 *   setup: () => (input, output) =>
 *     output.planes.forEach(({ samples }, i) => samples.set(input.planes[i].samples.subarray(0, samples.length))),
 * });
 * await encode(topHalf(clip), 'top.mp4');
 */
export function defineTransform<Schema extends OptionsSchema = NoOptions>(
  definition: TransformDefinition<Schema>,
): Transform<OptionsOf<Schema, 'input'>> {
  const { name } = definition;
  const parse = optionsParser(name, definition.options);
  const keepsRate = (a: StreamFormat, b: StreamFormat): boolean =>
    rateArgument(a.frameRate) === rateArgument(b.frameRate);

  function transform(clip: Clip, ...options: unknown[]): Clip;
  function transform(stream: Observable<MediaItem>, ...options: unknown[]): Observable<MediaItem>;
  function transform(stream: Observable<MediaItem>, given?: unknown): Observable<MediaItem> {
    if (!isObservable(stream)) {
      throw new MezzanineError('INVALID_OPTION', `${name}: a transform takes the clip first, and then its options.`, {
        remedy: 'Write resize(clip, options), and not clip.pipe(resize(options)).',
      });
    }
    const options = parse(given);
    const formatFor = (input: StreamFormat): StreamFormat => changeFormat(input, definition.format(input, options));
    const converted = (source: Observable<MediaItem>, outputFor: typeof formatFor): Observable<MediaItem> => {
      const start = async (input: StreamFormat, context: StageContext): Promise<Worker> => {
        const formats = { input, output: outputFor(input) };
        if (!keepsRate(input, formats.output)) throw notAClip('a change of rate');
        return workerFor(await definition.setup?.(formats, options, context), formats);
      };
      return runStage(name, start, source);
    };
    if (!isClip(stream)) return converted(stream, formatFor);

    let format: StreamFormat;
    try {
      format = formatFor(stream.format);
    } catch (error) {
      throw toMezzanineError(error, 'PLUGIN_FAILED', name);
    }
    const timed = keepsRate(stream.format, format) ? stream : atRate(stream, format);
    // The items know of tracks that stages have added, and the clip's format does not.
    const withTracks = ({ audioTracks }: StreamFormat): StreamFormat => ({ ...format, audioTracks });
    return clipFrom(format, ({ first, count }: FrameRange): Observable<MediaItem> =>
      converted(timed.excerpt(first, count), withTracks),
    );
  }
  return transform;
}
