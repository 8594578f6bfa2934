// A simulated camera, for the tests and the benchmark. It is plain JavaScript so that Node can run it as it is.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { locateTool } from '../../../dist/media/index.js';
import { lensOn } from './lens.js';
import { hear } from './microphone.js';
import { SAMPLE_RATE } from './player.js';
import { seeded } from './random.js';

/** A perfect camera, square on to a perfect screen, in a dead room. Angles are in degrees and times in seconds. */
const IDEAL = {
  ...{ width: 848, height: 480, fps: 120, phase: 0.002, clockPpm: 0, seed: 1 },
  // `fill` is the screen's share of the picture's width, and `shake` is in pixels.
  ...{ yaw: 0, pitch: 0, roll: 0, fill: 0.9, barrel: 0, shake: 0 },
  // With no `refreshRate`, the screen shows each frame the moment that it is due.
  ...{ refreshRate: undefined, refreshPhase: 0, lcdLag: 0, flicker: 0 },
  // `shutter` is the share of each picture's time for which it is open, and `readout` is from the top row to the bottom.
  ...{ shutter: 0, readout: 0, gain: 1, grain: 0 },
  ...{ offsetMs: 0, volume: 0.4, echoSeconds: 0, directDb: 0, hiss: 0 },
};
const MOMENTS = 16;
const ROWS_A_BAND = 16;
const FLICKER_HERTZ = 190;
/** White clips this far below 255, which leaves room for the grain. */
const HEADROOM = 24;

const exposed = (level, gain) => Math.min(255 - HEADROOM, gain * level);

/** Gives the image that is on the screen at a time. */
function screenOf(frames, { refreshRate, refreshPhase }) {
  let elapsed = 0;
  const ends = frames.map(({ seconds }) => (elapsed += seconds));
  let index = 0;
  const imageAt = (time) => {
    const latched = refreshRate ? (Math.floor(time * refreshRate + refreshPhase) - refreshPhase) / refreshRate : time;
    while (index > 0 && latched + 1e-9 < ends[index - 1]) index--;
    while (index < frames.length - 1 && latched + 1e-9 >= ends[index]) index++;
    return frames[index].levels;
  };
  return { imageAt, length: elapsed };
}

/** Updates the scene to what the sensor gathers around `time`. */
function expose({ scene, moving, warp }, imageAt, time, { width, height, fps, shutter, readout, lcdLag, gain }) {
  for (let index = 0, top = 0; top < height; top += ROWS_A_BAND) {
    const shares = new Map();
    for (let moment = 0; moment < MOMENTS; moment++) {
      const open = (((moment + 0.5) / MOMENTS - 0.5) * shutter) / fps;
      const lag = lcdLag * Math.log((((7 * moment) % MOMENTS) + 0.5) / MOMENTS);
      const image = imageAt(time + readout * (top / height - 0.5) + open + lag);
      shares.set(image, (shares.get(image) ?? 0) + 1 / MOMENTS);
    }
    const [layers, weights] = [[...shares.keys()].map(warp), [...shares.values()]];
    for (const end = (top + ROWS_A_BAND) * width; index < moving.length && moving[index] < end; index++) {
      let level = 0;
      for (let layer = 0; layer < layers.length; layer++) level += weights[layer] * layers[layer][index];
      scene[moving[index]] = exposed(level, gain);
    }
  }
}

/** Gives a function that turns the scene into a picture, with shake, flicker and grain. It takes four pixels at a time. */
function sensorOf({ width, height, shake, grain, flicker, readout }, random) {
  const picture = new Uint32Array((width * height) / 4);
  const speckles = Uint8Array.from({ length: 64 * width }, () => HEADROOM / 2 + Math.min(4, grain) * random.noise());
  const noise = new Uint32Array(speckles.buffer);
  const words = width / 4;
  const sway = (time, hertz) =>
    Math.round(shake * (Math.sin(2 * Math.PI * hertz * time) + Math.sin(9.7 * Math.PI * hertz * time) / 3));
  return (scene, time) => {
    const source = new DataView(scene.buffer);
    const shift = sway(time, 0.6) * width + sway(time, 0.9);
    for (let row = 0; row < height; row++) {
      const dip = flicker * Math.sin(Math.PI * FLICKER_HERTZ * (time + (readout * row) / height)) ** 2;
      const factor = Math.round(256 * (1 - dip)) | 0;
      const from = Math.max(0, Math.min(scene.length - width, row * width + shift)) | 0;
      const speckle = random.between(0, noise.length - words) | 0;
      for (let word = 0; word < words; word++) {
        const four = source.getInt32(from + 4 * word, true);
        const even = (Math.imul(four & 0xff00ff, factor) >>> 8) & 0xff00ff;
        const odd = Math.imul((four >>> 8) & 0xff00ff, factor) & ~0xff00ff;
        picture[row * words + word] = (even | odd) + noise[speckle + word];
      }
    }
    return picture;
  };
}

/** Films a play of `frames` into an uncompressed NUT file. */
export function film(frames, path, changes = {}) {
  const conditions = { ...IDEAL, ...changes };
  const { width, height, fps, phase, clockPpm } = conditions;
  const random = seeded(conditions.seed);
  const { imageAt, length } = screenOf(frames, conditions);
  const lens = lensOn([...new Set(frames.map(({ levels }) => levels))], conditions);
  for (let at = 0; at < lens.scene.length; at++) lens.scene[at] = exposed(lens.scene[at], conditions.gain);
  const develop = sensorOf(conditions, random);
  const [pictures, sound] = [`${path}.grey`, `${path}.f32`];
  const file = openSync(pictures, 'w');
  for (let index = 0; index < length * fps; index++) {
    const time = phase + (index / fps) * (1 + clockPpm / 1e6);
    expose(lens, imageAt, time, conditions);
    writeSync(file, develop(lens.scene, time));
  }
  closeSync(file);
  writeFileSync(sound, hear(frames, length, conditions, random));
  execFileSync(locateTool('ffmpeg').path, [
    ...['-v', 'error', '-nostdin', '-y', '-f', 'rawvideo', '-pix_fmt', 'gray', '-s', `${width}x${height}`],
    ...[
      '-framerate',
      `${fps}`,
      '-i',
      pictures,
      '-f',
      'f32le',
      '-ar',
      `${SAMPLE_RATE}`,
      '-i',
      sound,
      '-c',
      'copy',
      path,
    ],
  ]);
  for (const part of [pictures, sound]) rmSync(part);
  return path;
}
