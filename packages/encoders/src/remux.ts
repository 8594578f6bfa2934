import { pipeline } from 'node:stream/promises';
import { type AudioTrack, bytesOf, interleave, MezzanineError, throwIfAborted } from '@wave-mezzanine/core';
import { fileArgument, inputArguments, locateTool, type ProbedStream, QUIET, ToolProcess } from '@wave-mezzanine/media';
import { AAC_ARGUMENTS, trackArguments } from './encoder-command.js';
import type { RemuxSource } from './remux-source.js';
import { reportsLostPackets, truncationError } from './remux-truncation.js';

/** A track to encode beside the copied ones. Its first sample plays at the start of the copy. */
export interface NewTrack extends AudioTrack {
  readonly sampleRate: number;
  /** An array for each channel, asked for only as fast as FFmpeg takes them. */
  readonly blocks: AsyncIterable<readonly Float32Array[]>;
}

/** The file to write, and FFmpeg's name for its container. */
export interface RemuxOutput {
  readonly path: string;
  readonly container: string;
  readonly signal?: AbortSignal | undefined;
}

function remuxArguments(source: RemuxSource, track: NewTrack, output: RemuxOutput): string[] {
  const { path, video, kept, start } = source;
  const copied = kept.map(({ index }: ProbedStream): string => `0:${index}`);
  const place = Math.min(1, kept.length);
  const sounds = copied.toSpliced(place, 0, '1:0');
  return [
    ...QUIET,
    // Left to itself, FFmpeg picks a start that differs between versions and containers.
    ...['-xerror', '-copyts', '-itsoffset', (-start).toFixed(6), ...inputArguments(path)],
    ...['-f', 'f32le', '-ar', String(track.sampleRate), '-ac', String(track.channels), '-i', 'pipe:0'],
    ...[`0:${video.index}`, ...sounds].flatMap((stream: string): string[] => ['-map', stream]),
    ...['-c:v', 'copy'],
    ...sounds.flatMap((_: string, i: number): string[] =>
      i === place
        ? [...AAC_ARGUMENTS.map((word: string): string => word.replace(/:a$/, `:a:${i}`)), ...trackArguments(track, i)]
        : [`-c:a:${i}`, 'copy', ...trackArguments({ channels: 0, title: kept[Math.max(0, i - 1)]?.tags['title'] }, i)],
    ),
    // Older versions drop the colour box unless asked for it, and guess its values where they are unknown.
    ...(video.color_primaries && video.color_transfer && video.color_space ? ['-movflags', '+write_colr'] : []),
    ...['-max_muxing_queue_size', '4096', '-f', output.container, '-y', fileArgument(output.path)],
  ];
}

/**
 * Copies a file's video and kept sound, and encodes a new track as AAC: the second, or the only one. The container's
 * edit list hides the encoder's priming delay.
 */
export async function remux(source: RemuxSource, track: NewTrack, output: RemuxOutput): Promise<void> {
  const { signal } = output;
  let lost: string | undefined;
  const tool = new ToolProcess(locateTool('ffmpeg').path, remuxArguments(source, track, output), {
    stdin: 'pipe',
    signal,
    onLog: (line: string): void => void (lost ??= reportsLostPackets(line) ? line : undefined),
  });
  let soundFailure: { error: unknown } | undefined;
  async function* samples(): AsyncGenerator<Uint8Array> {
    try {
      for await (const channels of track.blocks) yield bytesOf(interleave(channels));
    } catch (error) {
      soundFailure = { error };
      tool.kill();
    }
  }
  // A broken pipe only echoes the exit, which carries the cause.
  const whole = await pipeline(samples, tool.child.stdin!).then(
    (): boolean => true,
    (): boolean => false,
  );
  const failure = await tool.ended;
  throwIfAborted(signal);
  if (soundFailure) throw soundFailure.error;

  if (lost) throw await truncationError(source, signal, lost);
  const log = tool.log.join('\n');
  if (failure && /Could not find tag for codec|only supported in|support is experimental/.test(log)) {
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `A track of "${source.path}" cannot be copied into ${output.container.toUpperCase()}.`,
      { remedy: 'Give a mezzanine, or another file with H.264 or HEVC video and AAC sound.', log: tool.log },
    );
  }
  if (failure) throw failure;
  if (!whole) throw new MezzanineError('FFMPEG_FAILED', 'FFmpeg ended before the sound did.', { log: tool.log });
}
