import { buffer } from 'node:stream/consumers';
import { MezzanineError, type Size, sizeText } from '@wave-mezzanine/core';
import {
  type Box,
  colr,
  hevcPictureSize,
  hevcRecordOf,
  hevcSps,
  hvcC,
  isParameterSet,
  isRandomAccess,
  joinAnnexB,
  joinSample,
  nalKind,
  required,
  splitAnnexB,
  unitsOfKind,
  unsupported,
} from '@wave-mezzanine/isobmff';
import {
  inputArguments,
  locateTool,
  type ProbedStream,
  QUIET,
  readInput,
  requireFeatures,
  statInput,
  ToolProcess,
} from '@wave-mezzanine/media';
import { naming } from '../mux/mp4-input.js';

/** One HEVC picture, as an item of a HEIF file holds it. */
export interface CodedPicture extends Size {
  readonly data: Uint8Array;
  /** Its `hvcC`, and its colours where they are known. */
  readonly properties: readonly Box[];
}

const LARGEST_BITSTREAM = 2 ** 28;
/** sRGB, in the matrix and the range of JPEG. */
const SRGB = colr.make({ kind: 'nclx', primaries: 1, transfer: 13, matrix: 6, fullRange: true });
const SRGB_PARAMETERS = 'colorprim=bt709:transfer=iec61966-2-1:colormatrix=smpte170m:range=full';

export const isBitstream = (path: string): boolean => /\.(hevc|h?265|hvc|bin|bit)$/i.test(path);

const isSlice = (nal: Uint8Array): boolean => nalKind('hevc', nal) === 'slice';

/** The parameter sets and the slices of the first picture. */
function firstPicture(stream: Uint8Array): { sets: Uint8Array[]; slices: Uint8Array[] } {
  const units = splitAnnexB(stream);
  const first = units.findIndex(isSlice);
  if (!isRandomAccess('hevc', required(units[first], 'HEVC picture')))
    throw unsupported('It starts with no key frame.');
  const slices = units.filter(isSlice);
  const next = slices.findIndex((nal: Uint8Array, index: number): boolean => index > 0 && nal[2]! >= 0x80);
  return {
    sets: units.slice(0, first).filter((nal: Uint8Array): boolean => isParameterSet('hevc', nal)),
    slices: next < 0 ? slices : slices.slice(0, next),
  };
}

function pictureOf({ sets, slices }: ReturnType<typeof firstPicture>, ...more: Box[]): CodedPicture {
  const record = hvcC.make(hevcRecordOf(sets));
  const { width, height } = hevcPictureSize(hevcSps.read(unitsOfKind('hevc', sets, 'sps')[0]!));
  return { width, height, data: joinSample(slices), properties: [record, ...more] };
}

async function ffmpeg(args: readonly string[], signal: AbortSignal | undefined, input?: Uint8Array): Promise<Buffer> {
  const options = { stdin: input && 'pipe', stdout: 'pipe', signal } as const;
  const tool = new ToolProcess(
    locateTool('ffmpeg').path,
    [...QUIET, '-xerror', '-err_detect', 'explode', ...args],
    options,
  );
  tool.child.stdin?.end(input);
  const output = buffer(tool.child.stdout!).catch((): Buffer => Buffer.alloc(0));
  await tool.succeeded();
  return output;
}

/** Takes the first picture of a raw HEVC stream as it is, once it has been seen to decode. */
export async function copyPicture(path: string, signal: AbortSignal | undefined): Promise<CodedPicture> {
  if ((await statInput(path, 'picture')).size > LARGEST_BITSTREAM)
    throw new MezzanineError('LIMIT_EXCEEDED', `"${path}" is larger than ${LARGEST_BITSTREAM} bytes.`);
  const stream = await readInput(path, 'picture');
  return naming(path, async (): Promise<CodedPicture> => {
    const first = firstPicture(stream);
    const picture = pictureOf(first);
    await ffmpeg(
      ['-f', 'hevc', '-i', 'pipe:0', '-f', 'null', '-'],
      signal,
      joinAnnexB([...first.sets, ...first.slices]),
    );
    return picture;
  });
}

/** Encodes the first frame of anything that FFmpeg reads, as `grid` cells by rows. */
export async function encodePicture(
  path: string,
  { index, width = 0, height = 0, color_transfer: transfer = '' }: ProbedStream,
  { grid, qp, signal }: { grid: Size; qp: number; signal: AbortSignal | undefined },
): Promise<CodedPicture[]> {
  if (/^(smpte2084|arib-std-b67)$/.test(transfer)) {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is HDR, and pictures are encoded as sRGB.`, {
      remedy: 'Encode it yourself, and give the HEVC bitstream.',
    });
  }
  // Cells must have even sides, and the sphere must stay whole, so the picture is stretched by a few pixels.
  const cell = { width: 2 * Math.round(width / grid.width / 2), height: 2 * Math.round(height / grid.height / 2) };
  if (Math.min(cell.width, cell.height) < 64)
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" gives pictures of ${sizeText(cell)}, under 64x64.`);
  await requireFeatures('encoders', ['libx265']);
  const count = grid.width * grid.height;
  const filters = [
    ...['trim=end_frame=1', 'format=gbrp'],
    `scale=${cell.width * grid.width}:${cell.height * grid.height}:out_color_matrix=bt601:out_range=pc`,
    ...['format=yuv420p', `loop=${count - 1}:1`, 'setpts=N/25/TB'],
    `crop=${cell.width}:${cell.height}:ow*mod(n\\,${grid.width}):oh*floor(n/${grid.width})`,
  ];
  const parameters = `log-level=error:info=0:qp=${qp}:ipratio=1:bframes=0:open-gop=0:min-keyint=1:${SRGB_PARAMETERS}`;
  const args = [
    ...[...inputArguments(path), '-map', `0:${index}`, '-vf', filters.join(), '-r', '25', '-frames:v', String(count)],
    ...['-c:v', 'libx265', '-force_key_frames', 'expr:1', '-forced-idr', '1', '-x265-params', parameters],
  ];
  return naming(path, async (): Promise<CodedPicture[]> => {
    const stream = await ffmpeg([...args, '-f', 'hevc', 'pipe:1'], signal);
    const [{ sets }, slices] = [firstPicture(stream), splitAnnexB(stream).filter(isSlice)];
    return Array.from({ length: count }, (_: unknown, at: number): CodedPicture =>
      pictureOf({ sets, slices: [required(slices[at], `cell ${at + 1} from the encoder`)] }, SRGB),
    );
  });
}
