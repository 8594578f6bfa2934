import { describeValue, type JobControls, MezzanineError, toMezzanineError } from '@wave-mezzanine/core';
import type { Host, Request } from '../../score/measure/libvmaf.js';
import type { Feed, Row, SendPair } from '../../score/measure/measuring.js';
import { type Measured, runLibvmaf } from '../../score/measure/run-libvmaf.js';
import { columnOf } from '../../score/model/feature-columns.js';
import { measurePairs, type TimedPair } from '../../score/pairing/send-pairs.js';
import { chromaSize, depthOf, type PictureFormat, planesOf } from '../../score/pictures/picture-format.js';
import type { Side } from '../../score/pictures/picture-reader.js';
import type { Comparison } from '../../score/pictures/picture-source.js';
import type { Measurements } from './cache.js';
import { BUILT_IN_FEATURES, cacheName, type Feature, isModel, isOwn } from './feature.js';
import type { ComparedPicture, FeatureExtractor, MeasurePair } from './plugins.js';

type Columns = Record<string, readonly number[]>;

const sameOptions = (a: Feature, b: Feature): boolean => JSON.stringify(a.options) === JSON.stringify(b.options);

function pictureOf(bytes: Uint8Array, format: PictureFormat): ComparedPicture {
  const [luma, cb, cr] = planesOf(bytes, format);
  return { ...format.size, bitDepth: depthOf(format.pixelFormat), luma, cb, cr, chromaSize: chromaSize(format) };
}

/** Gives a function that shows a pair to the user's extractors, and adds their values to `columns`. */
function ownMeasurer(features: readonly Feature[], format: PictureFormat, columns: Columns): SendPair {
  const started = new Map<FeatureExtractor, MeasurePair>();
  const lists = features.map((feature: Feature): number[] => (columns[cacheName(feature)] = []));
  return async (reference: Uint8Array, distorted: Uint8Array): Promise<void> => {
    const results = new Map<FeatureExtractor, Partial<Row> | undefined>();
    for (const [index, { source, column, options }] of features.entries()) {
      const plugin = source as FeatureExtractor;
      try {
        if (!started.has(plugin)) started.set(plugin, plugin.start(options));
        if (!results.has(plugin))
          results.set(plugin, await started.get(plugin)!(pictureOf(reference, format), pictureOf(distorted, format)));
        const value = results.get(plugin)?.[column];
        if (!Number.isFinite(value))
          throw new Error(`it gave ${describeValue(value)} for ${column}, which is not a number.`);
        lists[index]!.push(value!);
      } catch (error) {
        throw toMezzanineError(error, 'PLUGIN_FAILED', `The extractor ${plugin.name} failed`);
      }
    }
  };
}

function requestFor(features: readonly Feature[]): Request {
  const extractors = features.flatMap(({ source, options }: Feature): string[] =>
    typeof source === 'string'
      ? [[source, ...Object.entries(options).map((option: [string, unknown]): string => option.join('='))].join('\\:')]
      : [],
  );
  return {
    model: features.map(({ source }: Feature): Feature['source'] => source).find(isModel)?.model,
    features: [...new Set(extractors)],
  };
}

function columnsOf(rows: readonly Row[], features: readonly Feature[], { model }: Request, path: string): Columns {
  // A built-in model's own features come for nothing, and a later training will want them.
  const free =
    model && !model.file ? BUILT_IN_FEATURES.filter(({ column }: Feature): boolean => column in rows[0]!) : [];
  const columns: Columns = {};
  for (const feature of [...free, ...features]) {
    const column = columnOf(rows[0]!, feature.column, feature.options);
    const values = rows.map((row: Row): number => row[column]!);
    if (values.every(Number.isFinite)) columns[cacheName(feature)] = values;
    else if (features.includes(feature))
      throw new MezzanineError(
        'SOURCE_UNSUPPORTED',
        `libvmaf gives no ${feature.column} for some frames of "${path}".`,
      );
  }
  return columns;
}

/** Decodes a pair once, or where one extractor is wanted with several sets of options, once for each. */
export async function measurePair(
  comparison: Comparison,
  wanted: readonly Feature[],
  host: Host | undefined,
  controls: JobControls,
): Promise<Measurements> {
  const { sides, target } = comparison;
  const features = wanted.filter((feature: Feature): boolean =>
    sameOptions(
      feature,
      wanted.find(({ source }: Feature): boolean => source === feature.source)!,
    ),
  );
  const own = features.filter(({ source }: Feature): boolean => isOwn(source));
  const fromLibvmaf = features.filter((feature: Feature): boolean => !own.includes(feature));
  const columns: Columns = {};
  // A dataset that cuts or retimes its videos has said which pictures belong together.
  const pairBy = sides.some(({ retime }: Side): boolean => retime !== undefined) ? 'order' : 'auto';
  const request = requestFor(fromLibvmaf);
  const measure = async (feed: Feed): Promise<Measured | void> => {
    const feedAll = (send?: SendPair): Promise<void> => {
      const showOwn = ownMeasurer(own, target, columns);
      return feed(async (reference: Uint8Array, distorted: Uint8Array): Promise<void> => {
        await send?.(reference, distorted);
        await showOwn(reference, distorted);
      });
    };
    return fromLibvmaf.length > 0 ? runLibvmaf(host!, request, target, controls.signal, feedAll) : feedAll();
  };
  const [measured, sent] = await measurePairs(comparison, pairBy, controls, measure);
  if (measured) Object.assign(columns, columnsOf(measured.rows, fromLibvmaf, request, sides[1].video.path));
  const left = wanted.filter((feature: Feature): boolean => !features.includes(feature));
  if (left.length > 0) Object.assign(columns, (await measurePair(comparison, left, host, controls)).columns);
  return {
    columns,
    frames: sent.pairs.map(({ frame }: TimedPair): number => frame),
    notes: [...(measured?.notes ?? []), ...sent.notes],
  };
}
