import { LIMITS, type Size } from '@wave-mezzanine/core';
import {
  type BitPatternFields,
  parseQrPayload,
  qrGridSide,
  type QrPayloadFields,
  type QrReading,
} from '@wave-mezzanine/overlays';
import type { Affine } from './affine.js';
import { readBitPattern } from './bit-pattern-reader.js';
import { fullFraming } from './framing.js';
import { GridTracker, nearestCell } from './grid-tracker.js';
import { flashState, type FlashState, type Tint, tintOf } from './patches.js';
import { holdsCode, type LitCell, litCells, readSampledQr, SHARPENINGS } from './sampled-qr.js';
import { aroundGrid, searchQr, TREATMENTS } from './searched-qr.js';
import type { View } from './view.js';

export interface Code extends QrPayloadFields {
  /** An index into `CELLS`. */
  readonly cell: number;
}

/** What one picture says. */
export interface Reading {
  /** The clearest first. A camera can catch two frames in one picture. */
  readonly codes: readonly Code[];
  readonly bits: BitPatternFields | undefined;
  /** Something like a code is there, but does not decode. Whatever ruined it may have changed the bit pattern. */
  readonly ruined: boolean;
  /** For each shape that the content may have. Empty where the picture says nothing. */
  readonly flashes: readonly FlashState[];
  readonly tint: Tint | undefined;
}

/** From the shortest label to the longest. */
const VERSIONS = Array.from({ length: 17 }, (_: unknown, index: number): number => 4 + index);
/** A recording does not tell the content's shape, which the flash's place depends on. */
const RECORDED_SHAPES: readonly Size[] = [1920, 1440, 2560, 1080, 608].map((width: number): Size => ({
  width,
  height: 1080,
}));
/** In cells: about one module. */
const IN_PLACE = 0.03;
/** How often a file that has a bit pattern, and so far no QR code, is searched for one. */
const SEARCH_INTERVAL = 30;
/** After this many pictures with no code, each gets only two of the treatments. */
const PATIENCE = 3;
const NOMINAL_LEVELS = { black: 16, white: 160 };

function codeOf(text: string | undefined, cell: number): Code[] {
  const fields = text === undefined ? undefined : parseQrPayload(text);
  const valid = fields && fields.number <= LIMITS.maxFrames && Number(fields.rateText) > 0;
  return valid ? [{ ...fields, cell }] : [];
}

/** Reads the annotations of one picture after another. The first QR code settles whether the content fills them. */
export class PictureReader {
  placement: 'unknown' | 'full' | 'recorded' = 'unknown';
  private readonly tracker = new GridTracker();
  private version = VERSIONS[0]!;
  private picturesWithoutCode = 0;
  private bitPatternSeen = false;
  /** A code with a payload of the user's own. */
  private foreignCodeSeen = false;

  /** `content` is the likely size of the mezzanine, until a bit pattern tells. */
  constructor(
    private readonly view: View,
    private content: Size,
  ) {}

  async read(): Promise<Reading> {
    let bits = this.placement === 'recorded' ? undefined : readBitPattern(this.view, this.content);
    if (bits) [this.content, this.bitPatternSeen] = [bits, true];
    let codes = this.placement === 'recorded' ? await this.readRecorded() : await this.readFull();
    if (codes.length === 0 && this.worthSearchingEverywhere()) codes = await this.searchEverywhere();
    this.picturesWithoutCode = codes.length > 0 ? 0 : this.picturesWithoutCode + 1;
    if (this.placement === 'recorded') bits = undefined;
    if (codes.length === 0 && !bits) return { codes, bits, ruined: false, flashes: [], tint: undefined };

    const { view, framing } = this;
    const shapes = this.placement === 'recorded' ? RECORDED_SHAPES : [this.content];
    const levels = (codes.length > 0 && litCells(view.qr, framing)[0]) || NOMINAL_LEVELS;
    const agrees = (code: Code): number => Number(code.number === bits?.number);
    return {
      codes: codes.sort((a: Code, b: Code): number => agrees(b) - agrees(a)),
      bits,
      ruined: codes.length === 0 && !this.foreignCodeSeen && holdsCode(view.qr, framing),
      flashes: shapes.map((shape: Size): FlashState => flashState(view, framing, shape, levels)),
      tint: tintOf(view, framing, shapes[0]!),
    };
  }

  /** How many rows of the view one module of the QR code spans. */
  get rowsAModule(): number {
    return (this.framing.down.y * this.view.qr.scale) / qrGridSide(this.version);
  }

  private get framing(): Affine {
    return this.tracker.framing ?? fullFraming(this.view.size, this.content);
  }

  private async readFull(): Promise<Code[]> {
    const { framing } = this;
    const cells = litCells(this.view.qr, framing);
    let codes = await this.sample(cells, this.version);
    if (codes.length === 0 && (this.placement === 'full' || this.worthSearchingEverywhere())) {
      codes = await this.sampleEveryVersion(cells.slice(0, 1));
    }
    if (codes.length > 0) this.placement = 'full';
    if (codes.length > 0 || cells.length === 0 || this.placement !== 'full') return codes;
    return this.accept(await searchQr(this.view.qr, aroundGrid(this.view.qr, framing), TREATMENTS));
  }

  private async readRecorded(): Promise<Code[]> {
    const { qr } = this.view;
    const found = this.accept(await searchQr(qr, aroundGrid(qr, this.framing), TREATMENTS));
    const unread = litCells(qr, this.framing).filter(({ cell }: LitCell): boolean =>
      found.every((code: Code): boolean => code.cell !== cell),
    );
    return [...found, ...(await this.sample(unread, this.version))];
  }

  private async sample(cells: readonly LitCell[], version: number): Promise<Code[]> {
    const codes: Code[] = [];
    for (const { cell } of cells) {
      for (const sharpening of SHARPENINGS) {
        const text = await readSampledQr(this.view.qr, this.framing, cell, version, sharpening);
        if (text === undefined) continue;
        codes.push(...codeOf(text, cell));
        this.foreignCodeSeen ||= this.placement === 'unknown' && parseQrPayload(text) === undefined;
        break;
      }
    }
    return codes;
  }

  private async sampleEveryVersion(cells: readonly LitCell[]): Promise<Code[]> {
    for (const version of VERSIONS) {
      const codes = await this.sample(cells, version);
      if (codes.length === 0) continue;
      this.version = version;
      return codes;
    }
    return [];
  }

  private worthSearchingEverywhere(): boolean {
    if (this.placement !== 'unknown') return this.placement === 'recorded';
    return !this.bitPatternSeen || this.picturesWithoutCode % SEARCH_INTERVAL === 0;
  }

  private async searchEverywhere(): Promise<Code[]> {
    const { qr } = this.view;
    const inTurn = [TREATMENTS[0]!, TREATMENTS[1 + (this.picturesWithoutCode % (TREATMENTS.length - 1))]!];
    const found = await searchQr(qr, qr.covers, this.picturesWithoutCode < PATIENCE ? TREATMENTS : inTurn);
    if (found[0] && this.placement === 'unknown') {
      this.placement = nearestCell(this.framing, found[0]).distance < IN_PLACE ? 'full' : 'recorded';
    }
    return this.accept(found);
  }

  private accept(found: readonly QrReading[]): Code[] {
    return found.flatMap((reading: QrReading): Code[] => {
      this.version = reading.version;
      const cell =
        this.placement === 'recorded'
          ? this.tracker.follow(reading, parseQrPayload(reading.text)!.number)
          : nearestCell(this.framing, reading).cell;
      return codeOf(reading.text, cell);
    });
  }
}
