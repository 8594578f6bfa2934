import { writeFileSync } from 'node:fs';
import {
  concatBytes,
  hevcRecordOf,
  hvcC,
  joinSample,
  nalKind,
  splitAnnexB,
  visualSampleEntry,
  writeFragment,
  writeInit,
  writeSei,
} from '../../dist/isobmff/index.js';
import { invo, invoSample, rosc } from '../../dist/omaf/format/boxes.js';
import { restrictionBox } from '../../dist/omaf/format/sample-entry.js';
import { seiOfSignalling } from '../../dist/omaf/format/sei.js';
import { seenAt } from '../../dist/omaf/format/signalling.js';
import { ffmpeg } from './ffmpeg.ts';

/** A colour that tells the direction. The right eye sees the opposite one. */
export const colourOf = (direction, eye = 0) =>
  direction.map((part) => 128 + (eye === 0 ? 100 : -100) * (part / Math.hypot(...direction)));

/** Writes raw RGB in which each pixel has the colour of what it shows, and gives the options that read it. */
export function directionPicture(path, signalling, width, height) {
  const pixels = new Uint8ClampedArray(3 * width * height);
  for (let index = 0; index < width * height; index++) {
    const seen = seenAt(signalling, [((index % width) + 0.5) / width, (Math.floor(index / width) + 0.5) / height]);
    if (seen) pixels.set(colourOf(seen.direction, seen.eye), 3 * index);
  }
  writeFileSync(path, pixels);
  return ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${width}x${height}`, '-i', path];
}

/** One frame of such a picture as an OMAF file, with signalling that the makers never write. */
export function writeDirectionVideo(
  path,
  signalling,
  { width, height, initialView, pixelFormat = 'yuv420p', sei = signalling },
) {
  const input = directionPicture(`${path}.rgb`, signalling, width, height);
  const units = splitAnnexB(
    ffmpeg`${input} -vf scale=out_color_matrix=bt709 -pix_fmt ${pixelFormat} -c:v libx265 -x265-params qp=12:info=0:log-level=none -f hevc -`,
  );
  const record = hevcRecordOf([...units, writeSei('hevc', seiOfSignalling(sei))]);
  const boxes = [hvcC.make(record), restrictionBox('hvc1', signalling)];
  const slices = units.filter((nal) => nalKind('hevc', nal) === 'slice');
  const tracks = [
    {
      handler: 'vide',
      sampleEntry: visualSampleEntry.make({ width, height, boxes }, 'resv'),
      data: joinSample(slices),
    },
    ...(initialView
      ? [{ handler: 'meta', sampleEntry: invo.make({ boxes: [rosc.make({})] }), data: invoSample.write(initialView) }]
      : []),
  ].map((track, index) => ({ ...track, id: index + 1, timescale: 1 }));
  const samples = tracks.map(({ id, data }) => ({
    trackId: id,
    decodeTime: 0,
    samples: [{ data, duration: 1, isSync: true }],
  }));
  writeFileSync(
    path,
    concatBytes([writeInit({ brands: { major: 'iso6', compatible: ['hevd'] }, tracks }), writeFragment(1, samples)]),
  );
  return path;
}
