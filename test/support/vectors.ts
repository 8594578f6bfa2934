import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { annotate } from 'wave-mezzanine';
import { ffmpeg } from './ffmpeg.ts';

const USUAL_ROW = {
  'Stream ID': '1',
  'mezzanine radius': 'A1_480x270',
  'pic timing': 'TRUE',
  'VUI timing': 'FALSE',
  'sample entry': 'avc1',
  'CMAF frag dur': '0.64',
  frag_type: 'duration',
  framerate: '0.5',
  bitrate: '1500',
  duration: '-1',
  cmaf_profile: 'cmf2',
  wave_profile: 'cfhd',
};

/** Writes a matrix. `rows` maps each ID to what differs from the usual row. */
export function writeMatrix(path, rows) {
  const full = Object.entries(rows).map(([id, row]) => ({ ...USUAL_ROW, 'Stream ID': id, ...row }));
  const columns = [...new Set(full.flatMap(Object.keys))];
  writeFileSync(path, [columns, ...full.map((row) => columns.map((column) => row[column] ?? ''))].join('\n'));
  return path;
}

/** Makes the mezzanine that a name such as `croatia_A1_480x270@25_0.8.mp4` describes. A transfer makes it BT.2020. */
export async function makeMezzanine(path, transfer) {
  const [, label, resolution, frameRate, duration] = /_([A-Z]\d)_(\d+x\d+)@([\d.]+)_([\d.]+)\.mp4$/.exec(path);
  const film = join(dirname(path), `${transfer ?? 'film'}.mkv`);
  const colours = transfer
    ? [
        ...['-vf', `format=yuv420p10le,setparams=color_primaries=bt2020:color_trc=${transfer}:colorspace=bt2020nc`],
        ...['-color_primaries', 'bt2020', '-color_trc', transfer, '-colorspace', 'bt2020nc'],
      ]
    : [];
  ffmpeg`-f lavfi -i ${`testsrc2=s=160x90:r=25:d=${duration}`} ${colours} -c:v ffv1 ${film}`;
  await annotate(film, path, { label, resolution, frameRate, duration, startEndIndicators: 'enabled', version: 4 });
}

export const segmentNames = (mpd) =>
  readdirSync(join(dirname(mpd), '1'))
    .filter((name) => name.endsWith('.m4s'))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));

/** A vector's header and segments, as one file. */
export const joinedBytes = (mpd) =>
  Buffer.concat(['init.mp4', ...segmentNames(mpd)].map((name) => readFileSync(join(dirname(mpd), '1', name))));

export function writeJoined(mpd, path) {
  writeFileSync(path, joinedBytes(mpd));
  return path;
}

/** The MPD of each vector by its ID. Throws unless all were made. */
export function mpdsOf({ vectors }) {
  const failed = vectors.filter(({ error }) => error);
  if (failed.length > 0) throw new Error(JSON.stringify(failed, undefined, 2));
  return Object.fromEntries(vectors.map(({ id, output }) => [id, output]));
}
