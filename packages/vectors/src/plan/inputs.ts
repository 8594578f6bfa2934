import { readdir } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { counted, type JobControls, messageOf, MezzanineError } from '@wave-mezzanine/core';
import { readTextFile } from '@wave-mezzanine/media';
import { z } from 'zod';
import type { PlannedTrack, Settings } from './plan-types.js';

const MISSING_SHOWN = 5;

/** The name of the file that a track is made from. A `*` stands for any duration. */
export function inputName(settings: Settings): string {
  return settings.kind === 'audio' ? `${settings.noise}.wav` : `${settings.stem}${settings.duration ?? '*'}.mp4`;
}

function matchesOf(settings: Settings, names: readonly string[]): string[] {
  const wanted = inputName(settings).normalize();
  const anyDuration = (name: string): string => name.replace(/_\d+(\.\d+)?\.mp4$/, '_*.mp4');
  return names.filter((name: string): boolean =>
    [name, anyDuration(name)].some((form: string): boolean => form.normalize() === wanted),
  );
}

/** Finds every track's input, or names the ones that are missing. */
export async function findInputs(tracks: readonly PlannedTrack[], folder: string): Promise<Map<PlannedTrack, string>> {
  if (tracks.length === 0) return new Map();
  const names = await readdir(folder).catch((cause: unknown): never => {
    throw new MezzanineError(
      'INPUT_UNREADABLE',
      `Cannot read the folder of mezzanines "${folder}": ${messageOf(cause)}.`,
      { cause },
    );
  });
  const [found, missing] = [new Map<PlannedTrack, string>(), new Map<string, string>()];
  for (const track of tracks) {
    const [name, other] = matchesOf(track.settings, names);
    if (other) throw track.row.fault('duration', `-1 needs one mezzanine, and both "${name}" and "${other}" match`);
    if (name) found.set(track, join(folder, name));
    else
      missing.set(inputName(track.settings), `"${inputName(track.settings)}" for row "${track.row.text('Stream ID')}"`);
  }
  if (missing.size === 0) return found;
  const shown =
    [...missing.values()].slice(0, MISSING_SHOWN).join(', ') + (missing.size > MISSING_SHOWN ? ', ...' : '');
  throw new MezzanineError(
    'INPUT_UNREADABLE',
    `The folder "${folder}" lacks ${counted(missing.size, 'mezzanine')}: ${shown}.`,
    {
      remedy:
        'Make them with "mezzanine batch" or "mezzanine noise", or choose others with --family, --only, --skip or --prefix.',
    },
  );
}

const statedSchema = z.object({
  Mezzanine: z.object({
    version: z.union([z.number(), z.string()]),
    creation_date: z.string(),
    license: z.string().default(''),
    properties: z.object({ mastering_display: z.string().nullish(), max_cll_fall: z.string().nullish() }).default({}),
  }),
});

export type StatedFacts = z.output<typeof statedSchema>['Mezzanine'];

export const statedFactsPath = (path: string): string => join(parse(path).dir, `${parse(path).name}.json`);

/** What the JSON beside a mezzanine says of it. */
export async function readStatedFacts(
  path: string,
  onNotice: JobControls['onNotice'],
): Promise<StatedFacts | undefined> {
  const json = statedFactsPath(path);
  try {
    return statedSchema.parse(JSON.parse(await readTextFile(json, 'metadata'))).Mezzanine;
  } catch {
    onNotice?.({
      code: 'METADATA_MISSING',
      message: `"${json}" is missing or broken, so the MPD will have no version and no licence.`,
    });
    return undefined;
  }
}
