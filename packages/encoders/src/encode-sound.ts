import {
  type AudioChunk,
  bytesOf,
  interleave,
  type JobControls,
  type MediaItem,
  MezzanineError,
  readItems,
  type StreamFormat,
} from '@wave-mezzanine/core';
import { fileArgument, locateTool, ToolProcess } from '@wave-mezzanine/media';
import type { Observable } from 'rxjs';
import { encoderArguments } from './encoder-command.js';
import { type EncodingOptions, settingsFor } from './encoder-settings.js';
import { nutHeader, nutPacketHeader } from './nut.js';

function packetsOf({ tracks, startSample }: AudioChunk): Buffer {
  return Buffer.concat(
    tracks.flatMap((channels: readonly Float32Array[], track: number): Uint8Array[] => {
      const bytes = bytesOf(interleave(channels));
      return [nutPacketHeader(1 + track, startSample, bytes.length), bytes];
    }),
  );
}

/** Runs the command of a whole stream with the picture switched off, so the sound is coded just as it would be there. */
async function startEncoder(
  format: StreamFormat,
  path: string,
  partial: string,
  options: EncodingOptions & JobControls,
): Promise<ToolProcess> {
  const settings = await settingsFor(format, path, options);
  const adapter = { ...settings.adapter, videoArguments: (): string[] => ['-vn'] };
  const args = encoderArguments(format, { ...settings, adapter }, fileArgument(partial));
  const tool = new ToolProcess(locateTool('ffmpeg').path, args, { stdin: 'pipe', signal: options.signal });
  tool.child.stdin!.write(nutHeader(format));
  return tool;
}

/** Encodes the chunks of a whole stream, with no picture, into `partial`, which the caller will rename to `path`. */
export async function encodeSound(
  stream: Observable<MediaItem>,
  path: string,
  partial: string,
  options: EncodingOptions & JobControls,
): Promise<void> {
  let tool: ToolProcess | undefined;
  try {
    for await (const item of readItems(stream, options, true)) {
      if (item.kind !== 'audio') continue;
      const input = (tool ??= await startEncoder(item.format, path, partial, options)).child.stdin!;
      const broken = await new Promise((resolve: (error: unknown) => void): boolean =>
        input.write(packetsOf(item), resolve),
      );
      if (broken)
        throw (await tool.ended) ?? new MezzanineError('FFMPEG_FAILED', 'The encoder ended before the sound did.');
    }
    if (!tool) throw new MezzanineError('INVALID_STREAM', 'The stream ended without any sound.');
    tool.child.stdin!.end();
    await tool.succeeded();
  } finally {
    tool?.kill();
    await tool?.ended;
  }
}
