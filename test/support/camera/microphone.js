import { SAMPLE_RATE } from './player.js';

const REFLECTIONS = 800;
const FIRST_REFLECTION_SECONDS = 0.003;

function withEcho(sound, { echoSeconds, directDb }, random) {
  const reflections = Array.from({ length: echoSeconds > 0 ? REFLECTIONS : 0 }, () => {
    const delay = random.between(FIRST_REFLECTION_SECONDS, echoSeconds);
    return { lag: Math.round(delay * SAMPLE_RATE), gain: random.noise() * 10 ** ((-3 * delay) / echoSeconds) };
  });
  const scale = 10 ** (-directDb / 20) / Math.hypot(...reflections.map(({ gain }) => gain));
  const sounding = [...sound.keys()].filter((at) => sound[at] !== 0);
  const heard = new Float32Array(sound.length + Math.ceil(echoSeconds * SAMPLE_RATE) + 1);
  heard.set(sound);
  for (const { lag, gain } of reflections) for (const at of sounding) heard[at + lag] += scale * gain * sound[at];
  return heard;
}

/** What the camera records of the frames' sound. `echoSeconds` is the time in which the room's echo falls by 60 dB. */
export function hear(frames, seconds, conditions, random) {
  const { offsetMs, volume, hiss, clockPpm, phase } = conditions;
  const played = new Float32Array(
    new Uint8Array(Buffer.concat(frames.map(({ sound }) => new Uint8Array(sound.buffer)))).buffer,
  );
  const room = withEcho(played, conditions, random);
  return new Float32Array(Math.floor(seconds * SAMPLE_RATE)).map((_, sample) => {
    const place = sample * (1 + clockPpm / 1e6) + (phase - offsetMs / 1000) * SAMPLE_RATE;
    const at = Math.floor(place);
    const level = (room[at] ?? 0) * (1 + at - place) + (room[at + 1] ?? 0) * (place - at);
    return volume * (level + hiss * (random.noise() + Math.sin((2 * Math.PI * 100 * sample) / SAMPLE_RATE)));
  });
}
