import { spawnSync } from 'node:child_process';
import { createFile, MP4BoxBuffer } from 'mp4box';
import { locateTool } from '../../dist/media/index.js';

/** What FFmpeg's trace_headers finds. `values` lists a field's values, and `packets` has each packet's fields. */
export function traceHeaders(path) {
  const args = [
    '-hide_banner',
    '-nostats',
    '-i',
    path,
    '-map',
    '0:v',
    '-c',
    'copy',
    '-bsf:v',
    'trace_headers',
    '-f',
    'null',
    '-',
  ];
  const { status, stderr } = spawnSync(locateTool('ffmpeg').path, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(stderr.slice(-1000));
  const fieldsOf = (text) =>
    [...text.matchAll(/\] (\d+) +(\S+) +([01]+) = (-?\d+)$/gm)].map(([, at, name, bits, value]) => ({
      name,
      value: Number(value),
      end: Number(at) + bits.length,
    }));
  const [header, ...packets] = stderr.split(/\] Packet: /).map(fieldsOf);
  const values = (name, fields = [...header, ...packets.flat()]) => [
    ...new Set(fields.filter((field) => field.name === name).map(({ value }) => value)),
  ];
  return { header, packets, values };
}

/** The file as mp4box parses it. */
export function parseWithMp4box(bytes) {
  const file = createFile(true);
  file.onError = (...error) => {
    throw new Error(error.join());
  };
  file.appendBuffer(MP4BoxBuffer.fromArrayBuffer(new Uint8Array(bytes).buffer, 0));
  file.flush();
  return file;
}
