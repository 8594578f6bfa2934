import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { bytesOf, type FrameRate, rateArgument, type VideoFrame } from '@wave-mezzanine/core';
import { locateTool, QUIET, ToolProcess } from '@wave-mezzanine/media';
import { type EncoderPlan, qualityFilters, tileArguments } from './encoder-arguments.js';
import type { TileJob } from './tile-streams.js';

export interface Encoding extends EncoderPlan {
  readonly frameRate: FrameRate;
  /** Where coded segments wait to be packaged. */
  readonly folder: string;
}

/** A file of this name is whole. */
export const codedName = ({ tile, qp }: TileJob, segment: number): string => `${segment}-${tile.id}-${qp}.265`;

/**
 * One FFmpeg that encodes a segment of tiles of one size and one QP: x265's cost tables belong to the process. It gets
 * them stacked as one tall picture, and crops each out.
 */
export class SegmentEncoder {
  private readonly tool: ToolProcess;
  private readonly names: readonly string[];

  constructor(
    private readonly encoding: Encoding,
    jobs: readonly TileJob[],
    segment: number,
    signal: AbortSignal | undefined,
  ) {
    const { tile, qp } = jobs[0]!;
    const { width, height } = tile;
    this.names = jobs.map((job: TileJob): string => codedName(job, segment));
    const each = <Item>(make: (index: number) => Item): Item[] =>
      jobs.map((_: TileJob, index: number): Item => make(index));
    const filters = (index: number): string =>
      [`crop=${width}:${height}:0:${index * height}`, ...qualityFilters(encoding, qp)].join();
    const graph = [
      `split=${jobs.length}${each((index: number): string => `[s${index}]`).join('')}`,
      ...each((index: number): string => `[s${index}]${filters(index)}[t${index}]`),
    ];
    const args = [
      ...QUIET,
      ...['-y', '-probesize', '32', '-f', 'rawvideo', '-pix_fmt', encoding.pixelFormat],
      ...['-s', `${width}x${height * jobs.length}`, '-r', rateArgument(encoding.frameRate), '-i', 'pipe:0'],
      ...['-filter_complex', graph.join(';')],
      ...each((index: number): string[] => [
        ...['-map', `[t${index}]`, ...tileArguments(encoding, qp)],
        ...['-f', 'hevc', `${this.names[index]}.part`],
      ]).flat(),
    ];
    this.tool = new ToolProcess(locateTool('ffmpeg').path, args, { stdin: 'pipe', cwd: encoding.folder, signal });
  }

  /** One frame of each tile. Resolves when their memory is free, and throws if the encoder has died. */
  async write(frames: readonly VideoFrame[]): Promise<void> {
    const pipe = this.tool.child.stdin!;
    const pieces = ([0, 1, 2] as const).flatMap((plane: 0 | 1 | 2): Uint8Array[] =>
      frames.map(({ planes }: VideoFrame): Uint8Array => bytesOf(planes[plane].samples)),
    );
    const failure = await new Promise((resolve: (error: unknown) => void): void => {
      pipe.cork();
      for (const piece of pieces.slice(0, -1)) pipe.write(piece);
      pipe.write(pieces.at(-1), resolve);
      pipe.uncork();
    });
    if (failure) await this.tool.succeeded();
  }

  async finish(): Promise<void> {
    this.tool.child.stdin!.end();
    await this.tool.succeeded();
    for (const name of this.names) {
      const path = join(this.encoding.folder, name);
      await rename(`${path}.part`, path);
    }
  }

  async stop(): Promise<void> {
    this.tool.kill();
    await this.tool.ended;
  }
}
