// Adds a stereo or 5.1 track whose channels sound one after another, each at a pitch of its own.
// Run: mezzanine annotate SOURCE OUT.mp4 --plugin ./channel-id.mjs
import { defineAudioStage, z } from 'wave-mezzanine';

// Left, right, centre, LFE (which carries only low notes), and the two surrounds.
const HERTZ = [400, 800, 1200, 80, 1600, 2000];

export default defineAudioStage({
  name: 'channel-id',
  options: z.strictObject({ channels: z.literal([2, 6]).default(2), seconds: z.number().positive().default(1) }),
  setup: ({ sampleRate }, options) => ({
    addTrack: { channels: options.channels, title: 'Channel identification' },
    process(channels, chunk) {
      for (let i = 0; i < chunk.length; i++) {
        const time = (chunk.startSample + i) / sampleRate;
        const turn = Math.floor(time / options.seconds) % channels.length;
        channels[turn][i] = 0.25 * Math.sin(2 * Math.PI * HERTZ[turn] * time);
      }
    },
  }),
});
