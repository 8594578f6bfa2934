import { execFileSync } from 'node:child_process';
import { locateTool } from '../../dist/media/index.js';

const run = (tool, args) =>
  execFileSync(locateTool(tool).path, ['-v', 'error', ...args.map(String)], {
    maxBuffer: 2 ** 31,
    stdio: 'pipe',
    // Keeps the static builds from crashing on a transport stream.
    env: { GCONV_PATH: '/nonexistent', ...process.env },
  });

/** Runs FFmpeg and gives its stdout. In the template form, the text splits at spaces and each value stays whole. */
export function ffmpeg(text, ...values) {
  const args = text.flatMap((words, i) => [
    ...words.split(/\s+/).filter(Boolean),
    ...(i < values.length ? [values[i]].flat() : []),
  ]);
  return run('ffmpeg', ['-nostdin', '-y', ...args]);
}

export const probe = (path, ...args) =>
  JSON.parse(run('ffprobe', ['-of', 'json', '-show_streams', '-show_format', ...args, `file:${path}`]));
export const videoStream = (path) => probe(path).streams.find((stream) => stream.codec_type === 'video');

/** Every frame of a file, as raw samples in `pixelFormat`: gray, rgb24, or planar YUV. */
export function decodeFrames(path, pixelFormat = 'gray') {
  const { width, height } = videoStream(path);
  const bytes = ffmpeg`-i ${`file:${path}`} -map 0:v:0 -pix_fmt ${pixelFormat} -f rawvideo -`;
  const perPixel = { gray: 1, rgb24: 3 }[pixelFormat] ?? { 420: 1.5, 422: 2, 444: 3 }[/4\d\d/.exec(pixelFormat)[0]];
  const samples = /1\dle$/.test(pixelFormat) ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes;
  const size = width * height * perPixel;
  return Array.from({ length: samples.length / size }, (_, n) => {
    const data = samples.subarray(n * size, (n + 1) * size);
    const offset = (x, y) => Math.floor(y) * width + Math.floor(x);
    return {
      width,
      height,
      data,
      luma: (x, y) => data[offset(x, y)],
      rgb: (x, y) => [...data.subarray(3 * offset(x, y), 3 * offset(x, y) + 3)],
    };
  });
}

/** The left and right channels of one audio track, at 48 kHz. */
export function decodeSound(path, track = 0) {
  const bytes = ffmpeg`-i ${`file:${path}`} -map ${`0:a:${track}`} -ac 2 -ar 48000 -f f32le -`;
  const samples = new Float32Array(new Uint8Array(bytes).buffer);
  return [0, 1].map((channel) => samples.filter((_, i) => i % 2 === channel));
}
