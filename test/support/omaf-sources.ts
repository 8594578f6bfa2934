import { readFileSync, writeFileSync } from 'node:fs';
import { createSource } from '../../dist/index.js';
import * as bytes from '../../dist/isobmff/index.js';
import { passthroughArguments } from '../../dist/media/index.js';
import { extractOmaf } from '../../dist/omaf.js';
import { addressOf, codingOf, mergedCoding, movedHeader, readSlice, unitsOf } from '../../dist/omaf/merge/coding.js';
import { ffmpeg } from './ffmpeg.ts';

/** The code of Y, Cb or Cr for that part of a direction. The second eye sees the opposite. */
export const codeOf = (part, eye = 0) => 128 + (eye ? -90 : 90) * part;

/** An equirectangular clip whose colours say which way they lie. */
export function directionClip(options, stereo) {
  const video = (_, { planes, format }) =>
    planes.forEach(({ samples, width, height }, axis) => {
      for (let at = 0; at < samples.length; at++) {
        const x = (((at % width) + 0.5) / width) * (stereo === 'side-by-side' ? 2 : 1);
        const y = ((Math.floor(at / width) + 0.5) / height) * (stereo === 'top-bottom' ? 2 : 1);
        const [azimuth, elevation] = [(0.5 - (x % 1)) * 2 * Math.PI, (0.5 - (y % 1)) * Math.PI];
        const level = Math.cos(elevation);
        const part = [level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(elevation)][axis];
        samples[at] = Math.round(codeOf(part, x > 1 || y > 1) * (format.pixelFormat.endsWith('10le') ? 4 : 1));
      }
    });
  return createSource({ frameRate: 10, duration: 0.2, ...options }, () => ({ video }));
}

/** Every picture of a file, once, as 8-bit 4:2:0. */
export async function picturesOf(path) {
  return ffmpeg`-i ${path} -map 0:v -vf settb=1/25,setpts=N ${await passthroughArguments()} -pix_fmt yuv420p -f rawvideo -`;
}

/** A track as a plain bitstream, and its pictures. */
export async function decodeTrack(input, options) {
  const stream = await extractOmaf(input, `${input}.265`, options);
  const pictures = await picturesOf(stream.path);
  return { ...stream, pictures, units: bytes.splitAnnexB(readFileSync(stream.path)) };
}

/** Joins rows of HEVC streams that have no B pictures into an MP4 file of tiles, as a tiling encoder would write it. */
export function writeTiledMp4(path, rows) {
  const streams = rows.map((row) =>
    row.map((units) => ({ coding: codingOf(units), slices: bytes.unitsOfKind('hevc', units, 'slice') })),
  );
  const [[first]] = streams;
  const merged = mergedCoding(first.coding, { rows: streams.map((row) => row.map(({ coding }) => [coding.sps])) }, 153);
  const samples = first.slices.map((nal, picture) => {
    const slices = streams.flatMap((row, y) =>
      row.map(({ coding, slices: own }, x) => {
        const { header, size } = readSlice(own[picture], coding);
        const address = addressOf(merged, x * coding.sps.width, y * coding.sps.height);
        return bytes.concatBytes([movedHeader(header, coding, merged, address), own[picture].subarray(size)]);
      }),
    );
    return { data: bytes.joinSample(slices), duration: 1, isSync: bytes.isRandomAccess('hevc', nal) };
  });
  const boxes = [bytes.hvcC.make(bytes.hevcRecordOf(unitsOf(merged)))];
  const sampleEntry = bytes.visualSampleEntry.make({ ...merged.sps, boxes }, 'hvc1');
  const tracks = [{ id: 1, handler: 'vide', timescale: 10, sampleEntry }];
  const header = bytes.writeInit({ brands: { major: 'iso6', compatible: [] }, tracks });
  writeFileSync(path, bytes.concatBytes([header, bytes.writeFragment(1, [{ trackId: 1, decodeTime: 0, samples }])]));
}
