import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { MezzanineError } from '@wave-mezzanine/core';
import { type Mp4Box, readMp4Boxes } from '@wave-mezzanine/media';

/** The video is the first track, so its description lies near the start of the index. */
const SEARCH_BYTES = 16_384;
/** Where the lists of an `hvcC` box start (ISO/IEC 14496-15), and the types of its VPS, SPS and PPS. */
const HEVC_LISTS_AT = 23;
const HEVC_PARAMETER_SETS = [32, 33, 34];

/** x265 also puts a text there, which names the machine's processor and threads, and changes no picture. */
function hevcParameterSets(record: Buffer): Buffer {
  const kept: Buffer[] = [];
  for (let at = HEVC_LISTS_AT, lists = record.readUInt8(at - 1); lists > 0; lists--) {
    const start = at;
    at += 3;
    for (let units = record.readUInt16BE(start + 1); units > 0; units--) at += 2 + record.readUInt16BE(at);
    if (HEVC_PARAMETER_SETS.includes(record.readUInt8(start) & 63)) kept.push(record.subarray(start, at));
  }
  return Buffer.concat(kept);
}

/** What a decoder is set up with for the H.264 or HEVC video of an MP4, in hexadecimal. */
export async function parameterSetsOf(path: string): Promise<string> {
  const start = (await readMp4Boxes(path)).find(({ type }: Mp4Box): boolean => type === 'moov')?.position ?? 0;
  const index = await buffer(createReadStream(path, { start, end: start + SEARCH_BYTES }));
  const description = index.indexOf('stsd');
  const found = /avcC|hvcC/.exec(index.toString('latin1', description));
  if (!found) throw new MezzanineError('FFMPEG_FAILED', `FFmpeg wrote no parameter sets in "${path}".`);
  const type = description + found.index;
  const record = index.subarray(type + 4, type - 4 + index.readUInt32BE(type - 4));
  return (found[0] === 'hvcC' ? hevcParameterSets(record) : record).toString('hex');
}
