import { type FileHandle, open } from 'node:fs/promises';
import { MezzanineError, type PixelFormat } from '@wave-mezzanine/core';
import {
  type Box,
  type ByteSource,
  describeSampleEntry,
  escapeNal,
  nalKind,
  readMovie,
  readSamples,
  scanBoxes,
  type Track,
  unescapeNal,
  type VideoCodec,
} from '@wave-mezzanine/isobmff';
import { avcLevels, hevcLevels, type Level, LevelMeter } from './level-limits.js';

/** Where the profile starts, in the configuration record and in each parameter set that has one. */
const PROFILE_OFFSETS: Readonly<Record<VideoCodec, Readonly<Record<string, number>>>> = {
  avc: { record: 1, sps: 1 },
  hevc: { record: 1, vps: 6, sps: 3 },
};
const LEVEL_AFTER_PROFILE = { avc: 2, hevc: 11 } as const;
const HIGH_TIER_BIT = 0x20;
/** The video's description lies this near the start of the index, and parameter sets this near that of a frame. */
const [INDEX_HEAD, FRAME_HEAD] = [16_384, 512];

type Change = readonly [before: Uint8Array, after: Uint8Array];

function withLevel(codec: VideoCodec, bytes: Uint8Array, profileAt: number, level: Level): Uint8Array {
  const changed = Uint8Array.from(bytes);
  changed[profileAt + LEVEL_AFTER_PROFILE[codec]] = level.code;
  if (level.highTier) changed[profileAt]! |= HIGH_TIER_BIT;
  return changed;
}

/** No change alters a length, so nothing else in the file moves. */
async function change(file: FileHandle, position: number, length: number, changes: Change[]): Promise<void> {
  const { buffer } = await file.read(Buffer.alloc(length), 0, length, position);
  for (const [before, after] of changes) {
    const at = buffer.indexOf(before);
    if (at >= 0) await file.write(after, 0, after.length, position + at);
  }
}

async function raise(file: FileHandle, source: ByteSource, pixelFormat: PixelFormat): Promise<number> {
  const movie = await readMovie(source);
  const track = movie.tracks.find(({ handler }: Track): boolean => handler === 'vide');
  const { video, boxes } = track ? describeSampleEntry(track.sampleEntries[0]!, 'vide') : { boxes: [] };
  if (!track || !video) throw new MezzanineError('FFMPEG_FAILED', 'The encoder wrote no H.264 or HEVC track.');
  const { codec, nalUnits } = video;
  const offsets = PROFILE_OFFSETS[codec];
  const record = boxes.find(({ type }: Box): boolean => type === 'avcC' || type === 'hvcC')!.body;
  const [profile, code] = [record[offsets['record']!]!, record[offsets['record']! + LEVEL_AFTER_PROFILE[codec]]!];
  const highTier = codec === 'hevc' && (profile & HIGH_TIER_BIT) !== 0;

  const levels = (codec === 'avc' ? avcLevels(profile) : hevcLevels(pixelFormat)).filter(
    (level: Level): boolean => level.code >= code && (level.highTier || !highTier),
  );
  const meter = new LevelMeter(levels);
  const keyFrames: number[] = [];
  let frames = 0;
  for await (const { size, duration, isSync, position } of readSamples(source, movie, track)) {
    meter.addFrame(size, duration / track.timescale);
    if (isSync) keyFrames.push(position);
    frames++;
  }
  const level = meter.lowestSufficient();
  if (!level || (level.code === code && level.highTier === highTier)) return frames;

  const sets = nalUnits.flatMap((nal: Uint8Array): Change[] => {
    const profileAt = offsets[nalKind(codec, nal)];
    return profileAt === undefined ? [] : [[nal, escapeNal(withLevel(codec, unescapeNal(nal), profileAt, level))]];
  });
  for await (const { type, position } of scanBoxes(source)) {
    if (type !== 'moov') continue;
    await change(file, position, INDEX_HEAD, [[record, withLevel(codec, record, offsets['record']!, level)], ...sets]);
  }
  // HDR streams repeat their parameter sets in every key frame, and joined ones may.
  for (const position of keyFrames) await change(file, position, FRAME_HEAD, sets);
  return frames;
}

/**
 * x264 and x265 choose a level by the picture's size and rate, before they know the bit rate. This raises the level
 * of a finished MP4, in place, to the lowest that covers it. It gives the number of frames that the file holds.
 */
export async function raiseLevel(path: string, pixelFormat: PixelFormat): Promise<number> {
  const file = await open(path, 'r+');
  const read = async (position: number, length: number): Promise<Uint8Array> =>
    (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
  try {
    return await raise(file, { size: (await file.stat()).size, read }, pixelFormat);
  } finally {
    await file.close();
  }
}
