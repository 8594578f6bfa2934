import { mkdirSync, writeFileSync } from 'node:fs';
import { inScratch, mezzanine, table } from '../measure.js';

const HEADER =
  'Stream ID,mezzanine radius,pic timing,VUI timing,sample entry,CMAF frag dur,frag_type,framerate,bitrate,duration,wave_profile';
// These are as long as the shortest vector that is encoded in one pass, so that a second pass does not flatter the share.
const SECONDS = 20;
const JOBS = [
  { name: 'AVC 720p, a chunk a frame', radius: 'J1_1280x720', rest: 'avc1,2,every_frame,0.5,2000,-1,cfhd' },
  { name: 'AVC 480x270', radius: 'A1_480x270', rest: 'avc1,2,duration,0.5,400,-1,cfhd' },
];
const seconds = (value) => `${value.toFixed(2)} s`;

function make(name, rows) {
  writeFileSync(inScratch('matrix.csv'), [HEADER, ...rows].join('\n'));
  const { stdout, megabytes } = mezzanine(
    'vectors',
    inScratch('matrix.csv'),
    inScratch('mezzanines'),
    inScratch(name),
    '--family',
    25,
    '--json',
  );
  return { vectors: JSON.parse(stdout).vectors, megabytes };
}

function vectors([clip]) {
  const row = table(
    `Test vectors of ${SECONDS} s`,
    'Vector',
    'Encoding',
    'Packaging',
    'Share',
    'Reading back',
    'Node’s peak',
  );
  mkdirSync(inScratch('mezzanines'), { recursive: true });
  for (const { name, radius, rest } of JOBS) {
    const [label, size] = radius.split('_');
    const path = inScratch(`mezzanines/croatia_${radius}@25_${SECONDS}.mp4`);
    mezzanine('annotate', clip.path, path, '-r', size, '-f', 25, '-d', SECONDS, '-l', label);
    // An encrypted vector takes the samples of the clear one, so it is set against that one's encode.
    const ids = label === 'A1' ? ['1', '1_enc', '1_cbcs'] : ['1'];
    const made = make(
      label,
      ids.map((id) => `${id},${radius},TRUE,FALSE,${rest}`),
    );
    const { encoding } = made.vectors[0].seconds;
    for (const {
      id,
      seconds: { packaging, checking },
    } of made.vectors) {
      const share = `${((100 * packaging) / encoding).toFixed(1)}%`;
      const title = { 1: name, '1_enc': `${name}, cenc`, '1_cbcs': `${name}, cbcs` }[id];
      row(
        title,
        id === '1' ? seconds(encoding) : '',
        seconds(packaging),
        share,
        seconds(checking),
        `${made.megabytes.toFixed(0)} MB`,
      );
    }
  }
}

export const CASES = { vectors };
