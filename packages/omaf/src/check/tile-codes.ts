import { spansText, type Sprite } from '@wave-mezzanine/core';
import { parseQrPayload, type QrReading, readQrCodes } from '@wave-mezzanine/overlays';
import type { PictureFormat } from '../read/picture-layout.js';
import { bytesPerSample } from '../read/raw-pictures.js';
import type { Complain } from './report.js';
import type { VideoStream } from './video-stream.js';

/** Such as `T25-H32`: the tile's track, whether its resolution is high, low or equal to all others, and its QP. */
const TILE_LABEL = /^T(\d+)-[HLE](\d+)$/;
/** A tile that shows no code in this many frames has none, and is not searched further. */
const FRAMES_TO_FIND = 3;
/** The quick way first. Enlarging helps where a module is about two pixels wide. */
const ATTEMPTS = [
  { zoom: 1, binarizer: 'GlobalHistogram' },
  { zoom: 2, binarizer: 'LocalAverage' },
  { zoom: 3, binarizer: 'GlobalHistogram' },
] as const;

interface TileCode {
  readonly label: string;
  readonly track: number;
  readonly qp: number;
  readonly frame: number;
}

/** The square in the middle of a tile that holds its code, dark on light. */
function middleOf(picture: Uint8Array, format: PictureFormat, zoom: number): Sprite {
  const shorter = Math.min(format.width, format.height);
  const side = Math.min(shorter, Math.max(112, Math.ceil(0.55 * shorter)));
  const [left, top] = [(format.width - side) >> 1, (format.height - side) >> 1];
  const luma =
    bytesPerSample(format) === 1 ? picture : new Uint16Array(picture.buffer, 0, format.width * format.height);
  const [width, shift] = [side * zoom, format.sps.lumaDepthMinus8];
  const pixels = new Uint32Array(width * width);
  for (let y = 0; y < width; y++) {
    const row = (top + Math.floor(y / zoom)) * format.width + left;
    for (let x = 0; x < width; x++) pixels[y * width + x] = ~((luma[row + Math.floor(x / zoom)]! >> shift) * 0x010101);
  }
  return { width, height: width, rgba: new Uint8ClampedArray(pixels.buffer) };
}

function tileCodesIn({ text }: QrReading): TileCode[] {
  const payload = parseQrPayload(text);
  const found = payload && TILE_LABEL.exec(payload.label);
  return found ? [{ label: payload.label, track: Number(found[1]), qp: Number(found[2]), frame: payload.number }] : [];
}

async function codeIn(picture: Uint8Array, format: PictureFormat): Promise<TileCode | undefined> {
  for (const { zoom, binarizer } of ATTEMPTS) {
    const readings = await readQrCodes(middleOf(picture, format, zoom), {
      binarizer,
      tryInvert: false,
      tryRotate: false,
    });
    const [code] = readings.flatMap(tileCodesIn);
    if (code) return code;
  }
  return undefined;
}

/** What the codes of one tile say, frame after frame. */
export class TileCodes {
  /** How many were read. */
  count = 0;
  first: TileCode | undefined;
  private frames = 0;
  /** The frames that have each fault. */
  private readonly faults = new Map<string, number[]>();

  constructor(private readonly stream: VideoStream) {}

  async read(picture: Uint8Array): Promise<void> {
    const frame = ++this.frames;
    if (!this.first && frame > FRAMES_TO_FIND) return;
    const code = await codeIn(picture, this.stream.format);
    this.first ??= code;
    this.count += Number(code !== undefined);
    const fault = this.faultOf(code, frame);
    if (fault === undefined) return;
    if (!this.faults.has(fault)) this.faults.set(fault, []);
    this.faults.get(fault)!.push(frame);
  }

  /** For a tile that should have a code. */
  judge(complain: Complain): void {
    if (!this.first) return complain('It shows no code that can be read, and other tiles of its size do.');
    for (const [fault, frames] of this.faults) complain(`${fault}, in frames ${spansText(frames)}.`);
  }

  private faultOf(code: TileCode | undefined, frame: number): string | undefined {
    if (!code) return 'Its code cannot be read';
    if (code.track !== this.stream.track.header.id)
      return `It shows the code ${code.label}, which belongs to the place of another tile`;
    if (code.label !== this.first!.label) return `Its code changes from ${this.first!.label} to ${code.label}`;
    return code.frame === frame ? undefined : 'Its code gives the number of another frame';
  }
}
