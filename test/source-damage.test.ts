import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg, probe } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { blip, counter, countOf, joined, range, readSource } from './support/sources.ts';

const file = scratchFolder();

test('a hole in Matroska is reported at its own time, and spares a job that ends before it', async () => {
  ffmpeg`${counter(25, 3)} ${blip(0, 3)} -c:v libx264 -crf 1 -g 10 -bf 0 -c:a flac -cluster_time_limit 400 ${file('whole.mkv')}`;
  const { packets } = probe(file('whole.mkv'), '-select_streams', 'v', '-show_packets');
  const position = Number(packets[33].pos);
  const path = joined(file('hole.mkv'), readFileSync(file('whole.mkv')).fill(0, position - 3, position + 20));
  await expect(readSource(path, { duration: 2.8 })).rejects.toThrow(/damaged near 00:00:01\.[23]/);
  const { frames } = await readSource(path, { duration: 0.8 });
  expect(frames.map(countOf)).toEqual(range(20));
});
