import { audioSampleEntry, type ByteSource, describeSampleEntry, esds, type SampleData } from '@wave-mezzanine/isobmff';
import type { AudioJob } from '../plan/prepare-track.js';
import { AAC_FRAME } from '../plan/settings.js';
import { type LoadedSample, readOnlyTrack, samplesInGroups, type TrackContent } from './track-content.js';

export const AUDIO_CHANNELS = 2;
/** The samples that FFmpeg's AAC encoder puts before the sound. An edit list skips them. */
export const AAC_PRIMING = 1024;
/** An AAC frame has at most 6144 bits a channel. */
const AAC_BUFFER_BYTES = (6144 / 8) * AUDIO_CHANNELS;

/** The encoder's frames, with the last cut to where the sound ends. */
export async function audioContent(encoded: ByteSource, job: AudioJob): Promise<TrackContent> {
  const { movie, sampleEntry } = await readOnlyTrack(encoded);
  const stream = esds.get(describeSampleEntry(sampleEntry, 'soun').boxes);
  const rates = { bufferSize: AAC_BUFFER_BYTES, maxBitrate: 1000 * job.bitrate, averageBitrate: 1000 * job.bitrate };
  const boxes = [esds.make({ ...stream, ...rates })];
  async function* segments(): AsyncGenerator<SampleData[]> {
    let left = AAC_PRIMING + job.length;
    for await (const samples of samplesInGroups(encoded, movie, job.segmentFrames)) {
      yield samples.map(({ data }: LoadedSample): SampleData => {
        const duration = Math.min(AAC_FRAME, left);
        left -= duration;
        return { data, duration, isSync: true };
      });
    }
  }
  return {
    sampleEntry: audioSampleEntry.make({ channels: AUDIO_CHANNELS, sampleRate: job.timescale, boxes }),
    segments: segments(),
  };
}
