import { dirname, parse } from 'node:path';
import { locate } from '../../score/locate.js';
import { checked, fault } from '../files/faults.js';
import type { Overrides } from '../files/overrides.js';
import { formatOf, parseVariables, readLabFile } from '../files/variables.js';
import { LAB_LIMITS, overLimit } from '../limits.js';
import { csvEntries } from './dataset-csv.js';
import { type Dataset, datasetSchema, type Entry, topSchema } from './dataset-schema.js';

type Content = Pick<Dataset, 'top' | 'entries'>;

const TOP_NAMES = Object.keys(topSchema.shape);

async function fromVariables(text: string, path: string, overrides: Overrides): Promise<Content> {
  const variables = await parseVariables(text, path, overrides, TOP_NAMES);
  const { ref_videos, dis_videos, ...top } = checked(`"${path}"`, datasetSchema, variables);
  const references = new Map<string | number, Entry['reference']>();
  for (const reference of ref_videos) {
    const { content_id: id } = reference;
    if (references.has(id)) throw fault(`"${path}"`, `two of ref_videos have the content_id ${id}`);
    references.set(id, reference);
  }
  const entries = dis_videos.map((distorted: Entry['distorted'], index: number): Entry => {
    const place = `dis_videos[${index}] of "${path}"`;
    const reference = references.get(distorted.content_id);
    if (!reference) throw fault(place, `none of ref_videos has its content_id, ${distorted.content_id}`);
    return { place, reference, distorted };
  });
  return { top, entries };
}

/** Reads a dataset of Python literals, JSON or CSV. No video is opened. */
export async function readDataset(path: string, overrides: Overrides, notes: string[]): Promise<Dataset> {
  const text = await readLabFile(path, 'dataset');
  const { top, entries }: Content =
    formatOf(path, text) === 'csv'
      ? {
          top: checked(`"${path}"`, topSchema, overrides.overAll({}, TOP_NAMES)),
          entries: await csvEntries(text, path, notes),
        }
      : await fromVariables(text, path, overrides);
  if (entries.length > LAB_LIMITS.videos) throw overLimit(`The dataset "${path}"`, LAB_LIMITS.videos, 'videos');
  const located = <Video extends { path: string }>(video: Video): Video => ({
    ...video,
    path: video.path && locate(dirname(path), video.path),
  });
  return {
    path,
    name: top.dataset_name ?? parse(path).name,
    top,
    entries: entries.map(({ place, reference, distorted }: Entry): Entry => ({
      place,
      reference: located(reference),
      distorted: located(distorted),
    })),
  };
}

/** Which video of a dataset a result is about. */
export interface DatasetVideo {
  /** Its `asset_id`, or else its place in the dataset, from 0. */
  readonly assetId: number | string;
  /** Videos that are made from one reference share this. */
  readonly contentId: number | string;
  /** The reference's file. */
  readonly reference: string;
  /** The video's own file. */
  readonly distorted: string;
}

export function describeEntry({ reference, distorted }: Entry, index: number): DatasetVideo {
  return {
    assetId: distorted.asset_id ?? index,
    contentId: distorted.content_id,
    reference: reference.path,
    distorted: distorted.path,
  };
}

export const contentName = ({ reference }: Entry): string =>
  reference.content_name ?? `content ${reference.content_id}`;
