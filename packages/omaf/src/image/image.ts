import { writeFile } from 'node:fs/promises';
import {
  invalidOption,
  type JobControls,
  MezzanineError,
  parseOptions,
  type Size,
  sizeText,
  z,
} from '@wave-mezzanine/core';
import { mainVideoStream, probeFile, writeOutputs } from '@wave-mezzanine/media';
import { findStereo } from '../find-stereo.js';
import { pairSchema } from '../option-schemas.js';
import { packingOf, type StereoMode, stereoSchema } from '../stereo.js';
import { type CodedPicture, copyPicture, encodePicture, isBitstream } from './coded-picture.js';
import { type Still, writeHeif } from './write-heif.js';

/** Options of `imageOmaf`. */
export interface ImageOmafOptions extends JobControls {
  /** For every image. Default: what each one's metadata or name says, or else `mono`. */
  readonly stereo?: StereoMode | undefined;
  /**
   * Columns and rows, such as `4x2`. The inputs are then the cells of each image, by rows, or else one picture that
   * is to be cut into them.
   */
  readonly grid?: string | undefined;
  /** The quantiser of pictures that are not HEVC yet, from 0 (best) to 51. Default: 22. */
  readonly qp?: number | undefined;
}

/** One image of a HEIF file. */
export interface WrittenImage extends Size {
  /** How it is labelled. */
  readonly stereo: StereoMode;
  /** How many coded pictures it is made of. */
  readonly cells: number;
}

/** A HEIF file that has been written. */
export interface OmafImages {
  /** The file. */
  readonly path: string;
  /** Its images. The first is the one that viewers show. */
  readonly images: readonly WrittenImage[];
}

const ONE_CELL = { width: 1, height: 1 };
const MOST_INPUTS = 4096;

const schema = z.object({
  stereo: stereoSchema.optional(),
  grid: pairSchema(64).default(ONE_CELL),
  qp: z.int().min(0).max(51).default(22),
});

async function stillOf(paths: readonly string[], settings: z.output<typeof schema>, job: JobControls): Promise<Still> {
  const [{ grid, qp }, { signal }, cells] = [settings, job, [] as CodedPicture[]];
  let stereo: StereoMode | undefined;
  for (const path of paths) {
    const video = isBitstream(path) ? undefined : mainVideoStream(await probeFile(path, 'picture', signal), path);
    stereo ??= findStereo(path, video, settings.stereo);
    if (!video) cells.push(await copyPicture(path, signal));
    else cells.push(...(await encodePicture(path, video, { grid: paths.length > 1 ? ONE_CELL : grid, qp, signal })));
    const [size, wanted] = [sizeText(cells.at(-1)!), sizeText(cells[0]!)];
    if (size !== wanted)
      throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is ${size}, and the grid's first cell is ${wanted}.`);
  }
  const { width, height } = cells[0]!;
  return { cells, stereo: packingOf(stereo), width: grid.width * width, height: grid.height * height };
}

/**
 * Writes equirectangular stills as one OMAF image file. An input is any picture that FFmpeg reads, which is encoded,
 * or a raw HEVC bitstream (`.hevc`, `.265`), whose first picture is copied.
 *
 * @example
 * await imageOmaf(['hall.jpg', 'garden_TB.png'], 'tour.heic');
 */
export async function imageOmaf(
  inputs: readonly string[],
  output: string,
  options: ImageOmafOptions = {},
): Promise<OmafImages> {
  const settings = parseOptions('image', schema, options);
  if (typeof inputs !== 'object' || inputs.length === 0 || inputs.length > MOST_INPUTS)
    throw invalidOption('the inputs', `a list of 1 to ${MOST_INPUTS} paths`, inputs);
  if (!/\.(heic|heif|hif)$/i.test(output)) throw invalidOption('the output', 'a name that ends in .heic', output);
  const each = inputs.length === 1 && !isBitstream(inputs[0]!) ? 1 : settings.grid.width * settings.grid.height;
  if (inputs.length % each > 0)
    throw invalidOption(`a ${sizeText(settings.grid)} grid`, `one picture, or ${each} inputs an image,`, inputs.length);
  const write = async ([partial]: readonly [string]): Promise<OmafImages> => {
    const stills: Still[] = [];
    for (let first = 0; first < inputs.length; first += each) {
      stills.push(await stillOf(inputs.slice(first, first + each), settings, options));
      options.onProgress?.({ frames: first + each, totalFrames: inputs.length });
    }
    await writeFile(partial, writeHeif(stills));
    const images = stills.map(({ width, height, stereo, cells }: Still): WrittenImage => ({
      width,
      height,
      stereo: stereo ?? 'mono',
      cells: cells.length,
    }));
    return { path: output, images };
  };
  return writeOutputs([output], { inputs, signal: options.signal }, write);
}
