import { join } from 'node:path';
import { createInterface } from 'node:readline';
import {
  fileArgument,
  inputArguments,
  listFeatures,
  locateTool,
  passthroughArguments,
  QUIET,
  ToolProcess,
} from '@wave-mezzanine/media';
import type { AudioJob, TrackJob } from '../plan/prepare-track.js';
import { VIDEO_PROFILES } from '../profiles.js';
import { type Protection, videoArguments } from './video-arguments.js';

/** Above this height a code's modules are so large that they need little help. */
const SMALL_PICTURE = 576;
/** Much more than this makes the worst frame worse again. */
const SMALL_PICTURE_EMPHASIS = { avc: 3, hevc: 2 } as const;
/** In a shorter vector, one pass has no time to make up for a start that was over the bit rate. */
const SECONDS_TO_SETTLE = 20;

/** The ways to encode a track, from the cheapest. The next is tried where the last one's result will not do. */
export async function protectionsFor(job: TrackJob): Promise<Protection[]> {
  if (job.kind === 'audio') return [{ passes: 1, emphasis: 0 }];
  if (!(await listFeatures(locateTool('ffmpeg').path, 'filters')).has('addroi')) return [{ passes: 2, emphasis: 0 }];
  const emphasis = job.size.height <= SMALL_PICTURE ? SMALL_PICTURE_EMPHASIS[VIDEO_PROFILES[job.brand].codec] : 1;
  const onePass: Protection[] = job.length >= SECONDS_TO_SETTLE * job.timescale ? [{ passes: 1, emphasis }] : [];
  return [...onePass, { passes: 2, emphasis }, { passes: 2, emphasis: emphasis + 1 }];
}

function audioArguments({ input, length, timescale, bitrate }: AudioJob): string[] {
  const filters = `aresample=${timescale},asetpts=N/SR/TB,atrim=end_sample=${length}`;
  // Noise substitution would put other noise in the place of ours. The time limit only ends the loop.
  const encoder = ['-c:a', 'aac', '-aac_pns', '0', '-b:a', `${bitrate}k`, '-t', String(length / timescale + 1)];
  return [
    '-stream_loop',
    '-1',
    ...inputArguments(input),
    '-map',
    '0:a:0',
    '-af',
    filters,
    '-ac',
    '2',
    ...encoder,
    '-frag_duration',
    '2000000',
  ];
}

/** Encodes into a fragmented file in `scratch`, which can be read back a piece at a time, and gives its path. */
export async function runEncoder(
  job: TrackJob,
  { passes, emphasis }: Protection,
  scratch: string,
  signal: AbortSignal | undefined,
  onShare: (share: number) => void,
): Promise<string> {
  const path = join(scratch, 'encoded.mp4');
  const output = [
    '-map_metadata',
    '-1',
    '-movflags',
    'frag_keyframe+empty_moov+default_base_moof',
    '-f',
    'mp4',
    '-y',
    fileArgument(path),
  ];
  for (let pass = 1; pass <= passes; pass++) {
    const args =
      job.kind === 'audio'
        ? audioArguments(job)
        : [
            ...inputArguments(job.input),
            ...videoArguments(job, emphasis, passes > 1 ? pass : undefined),
            ...(await passthroughArguments()),
          ];
    const command = [...QUIET, '-progress', 'pipe:1', ...args, ...output];
    const tool = new ToolProcess(locateTool('ffmpeg').path, command, { signal, stdout: 'pipe', cwd: scratch });
    createInterface({ input: tool.child.stdout! }).on('line', (line: string): void => {
      const frames = /^frame=(\d+)/.exec(line)?.[1];
      if (frames) onShare((pass - 1 + Number(frames) / job.frames) / passes);
    });
    await tool.succeeded();
  }
  return path;
}
