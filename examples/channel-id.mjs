// Adds an audio track whose channels sound one after another, each at a pitch of its own: 400 Hz, 800 Hz and so on.
// Run: mezzanine annotate SOURCE OUT.mp4 --plugin ./channel-id.mjs
import { defineAudioStage, z } from 'wave-mezzanine';

export default defineAudioStage({
  name: 'channel-id',
  options: z.strictObject({ channels: z.int().min(1).max(8).default(2), seconds: z.number().positive().default(1) }),
  setup: ({ sampleRate }, options) => ({
    addTrack: { channels: options.channels, title: 'Channel identification' },
    process(channels, chunk) {
      for (let i = 0; i < chunk.length; i++) {
        const time = (chunk.startSample + i) / sampleRate;
        const turn = Math.floor(time / options.seconds) % channels.length;
        channels[turn][i] = 0.25 * Math.sin(2 * Math.PI * 400 * (turn + 1) * time);
      }
    },
  }),
});
