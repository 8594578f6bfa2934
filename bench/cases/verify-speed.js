import { annotate, HD, jobSeconds } from '../jobs.js';
import { ffmpeg, inScratch, mezzanine, race, seconds, table } from '../measure.js';

function verify(clips, rounds = 3) {
  const row = table('verify against a bare decode', 'File', 'Clip', 'verify', 'Bare', 'Ratio');
  const duration = jobSeconds('VERIFY', 60);
  for (const clip of clips.slice(0, -1)) {
    annotate(clip, { resolution: HD, duration });
    const path = inScratch('ours.mp4');
    const result = race(rounds, {
      verify: () => mezzanine('verify', path),
      bare: () => ffmpeg('-i', path, '-f', 'null', '-'),
    });
    const times = [result.seconds('verify'), result.seconds('bare')].map(seconds);
    row(`1080p, ${duration} s`, clip.name, ...times, result.ratio('verify', 'bare').toFixed(2));
  }
}

export const CASES = { verify };
