// A stream of your own design: two of WAVE's annotations, a QR code with another payload, and a countdown.
// Run: node custom-pipeline.mjs SOURCE OUT.mp4
import { encode, gain, openSource, qrCode, syncBeeps, syncFlash, text } from 'wave-mezzanine';

const [source, output] = process.argv.slice(2);
const clip = await openSource(source, { resolution: '640x360', frameRate: 25, duration: 2 });

const stream = clip.pipe(
  qrCode({ payload: (frame) => `take-1/${frame.number}`, positions: 1, size: 0.4, position: { x: 0.05, y: 0.3 } }),
  text({ text: (frame) => `${frame.format.frameCount - frame.number} to go`, position: { x: 0.6, y: 0.5 } }),
  syncFlash(),
  gain({ factor: 0.5 }),
  syncBeeps(),
);

const { format, codec } = await encode(stream, output, { onNotice: ({ message }) => console.error(message) });
console.log(`Wrote ${format.frameCount} frames of ${codec} to ${output}`);
