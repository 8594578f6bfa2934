import { counted, type JobControls, MezzanineError, sizeText } from '@wave-mezzanine/core';
import {
  demoOmaf,
  imageOmaf,
  labelOmaf,
  packageOmaf,
  type TiledOmaf,
  tileOmaf,
  type WrittenImage,
} from '@wave-mezzanine/omaf';
import type { OutputFlags } from '../flags/common.js';
import type { ImageFlags, LabelFlags, PackageFlags, TileFlags } from '../flags/omaf.js';
import { type Outcome, runJob } from '../terminal/run-job.js';

function runTiled(flags: OutputFlags, make: (controls: JobControls) => Promise<TiledOmaf>): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await make(controls);
    const { mpd, mp4, frames, tiles, extractors } = result;
    const holds = `${counted(frames, 'frame')}, ${counted(tiles, 'tile')}, ${counted(extractors.length, 'extractor')} of ${sizeText(result)}`;
    return { result, text: `Wrote ${[mpd, mp4].filter(Boolean).join(' and ')} (${holds})` };
  });
}

export function runTile(source: string, folder: string, flags: TileFlags): Promise<void> {
  return runTiled(flags, (controls: JobControls): Promise<TiledOmaf> =>
    tileOmaf(source, folder, { ...flags, frameRate: flags.framerate, ...controls }),
  );
}

export function runDemo(folder: string, flags: TileFlags): Promise<void> {
  return runTiled(flags, (controls: JobControls): Promise<TiledOmaf> =>
    demoOmaf(folder, { ...flags, frameRate: flags.framerate, ...controls }),
  );
}

export function runPackage(path: string, flags: PackageFlags): Promise<void> {
  return runTiled(flags, (controls: JobControls): Promise<TiledOmaf> =>
    packageOmaf(path, { folder: flags.output, ...controls }),
  );
}

export function runLabel(input: string, output: string, flags: LabelFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await labelOmaf(input, output, { ...flags, ...controls });
    const { path, stereo, frames } = result;
    return { result, text: `Wrote ${path} (${sizeText(result)}, ${stereo}, ${counted(frames, 'frame')})` };
  });
}

export function runImage(files: readonly string[], flags: ImageFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    if (files.length < 2)
      throw new MezzanineError('INVALID_OPTION', 'Expected at least one input, and then the output.');
    const result = await imageOmaf(files.slice(0, -1), files.at(-1)!, { ...flags, ...controls });
    const images = result.images.map((image: WrittenImage): string => `${sizeText(image)} ${image.stereo}`);
    return { result, text: `Wrote ${result.path} (${images.join(', ')})` };
  });
}
