// An encoder adapter: a mezzanine in ProRes 422 HQ, with uncompressed sound.
// Run: node prores.mjs SOURCE OUT.mov
import { annotate } from 'wave-mezzanine';

/** @type {import('wave-mezzanine').EncoderAdapter} */
const prores = {
  name: 'ProRes',
  encoder: 'prores_ks',
  pixelFormats: ['yuv422p10le'],
  container: 'mov',
  audioArguments: ['-c:a', 'pcm_s24le'],
  videoArguments(format, profile) {
    if (profile === 'lossless') throw new Error('it has no lossless mode.');
    return ['-profile:v', 'hq'];
  },
};

const [source, output] = process.argv.slice(2);
const { path } = await annotate(source, output, { codec: prores, label: 'P1', resolution: '640x360', duration: 1 });
console.log(`Wrote ${path}`);
