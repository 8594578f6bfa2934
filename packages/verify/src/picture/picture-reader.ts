import type { Size } from '@wave-mezzanine/core';
import { parseQrPayload, qrGridSide, type QrReading } from '@wave-mezzanine/overlays';
import { readBitPattern } from './bit-pattern-reader.js';
import { readFilmedCode, SLIPS } from './filmed-code.js';
import { type FlashStrip, sampleStrip } from './flash-strip.js';
import { fullFraming } from './framing.js';
import { GridTracker, nearestCell } from './grid-tracker.js';
import { flashLevel, tintOf } from './patches.js';
import type { Perspective } from './perspective.js';
import { type Code, codeOf, type Reading } from './reading.js';
import { holdsCode, type LitCell, litCells, readSampledQr } from './sampled-qr.js';
import { aroundGrid, searchQr, TREATMENTS } from './searched-qr.js';
import type { View } from './view.js';

/** From the shortest label to the longest. */
const VERSIONS = Array.from({ length: 17 }, (_: unknown, index: number): number => 4 + index);
/** A recording does not tell the content's shape. Most is 16:9. */
const RECORDED_SHAPE: Size = { width: 1920, height: 1080 };
/** In cells: about one module. */
const IN_PLACE = 0.03;
/** How often a file that has a bit pattern, and so far no QR code, is searched for one. */
const SEARCH_INTERVAL = 30;
/** After this many pictures with no code, each gets only two of the treatments. */
const PATIENCE = 3;
const NOMINAL_LEVELS = { black: 16, white: 160 };

/** Reads the annotations of one picture after another. The first QR code settles whether the content fills them. */
export class PictureReader {
  placement: 'unknown' | 'full' | 'recorded' = 'unknown';
  private readonly tracker = new GridTracker();
  private version = VERSIONS[0]!;
  /** Those of the latest picture. */
  private cells: LitCell[] = [];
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
    const bits = this.placement === 'recorded' ? undefined : readBitPattern(this.view, this.content);
    if (bits) [this.content, this.bitPatternSeen] = [bits, true];
    let codes = this.placement === 'recorded' ? await this.readRecorded() : await this.readFull();
    if (codes.length === 0 && this.worthSearchingEverywhere()) codes = await this.searchEverywhere();
    this.picturesWithoutCode = codes.length > 0 ? 0 : this.picturesWithoutCode + 1;
    const { view, framing } = this;
    if (this.placement === 'recorded') {
      const tint = codes.length > 0 ? tintOf(view, framing, RECORDED_SHAPE) : undefined;
      return { codes, bits: undefined, ruined: false, flash: this.strip(), tint };
    }
    if (codes.length === 0 && !bits) return { codes, bits, ruined: false, flash: undefined, tint: undefined };

    const agrees = (code: Code): number => Number(code.number === bits?.number);
    return {
      codes: codes.sort((a: Code, b: Code): number => agrees(b) - agrees(a)),
      bits,
      ruined: codes.length === 0 && !this.foreignCodeSeen && holdsCode(view.qr, framing),
      flash: flashLevel(view, framing, this.content, (codes.length > 0 && this.cells[0]) || NOMINAL_LEVELS),
      tint: tintOf(view, framing, this.content),
    };
  }

  /** How many rows of the view one module of the QR code spans. */
  get rowsAModule(): number {
    return (this.framing.down.y * this.view.qr.scale) / qrGridSide(this.version);
  }

  get framing(): Perspective {
    return this.tracker.framing ?? fullFraming(this.view.size, this.content);
  }

  private async readFull(): Promise<Code[]> {
    const { framing } = this;
    const cells = (this.cells = litCells(this.view.qr, framing));
    let codes = await this.sample(cells, this.version);
    if (codes.length === 0 && (this.placement === 'full' || this.worthSearchingEverywhere())) {
      codes = await this.sampleEveryVersion(cells.slice(0, 1));
    }
    if (codes.length > 0) this.placement = 'full';
    if (codes.length > 0 || cells.length === 0 || this.placement !== 'full') return codes;
    return this.accept(await searchQr(this.view.qr, aroundGrid(this.view.qr, framing), TREATMENTS));
  }

  /** Sampling is many times quicker than a search, so it goes first, once it has caught up with the camera's motion. */
  private async readRecorded(): Promise<Code[]> {
    const { view, framing, version } = this;
    const [brightest] = (this.cells = litCells(view.qr, framing));
    // Over a menu, the search of the whole picture that follows is enough.
    const lostSight = this.picturesWithoutCode >= PATIENCE;
    const slips = lostSight ? SLIPS.slice(0, 1) : SLIPS;
    const read = brightest && (await readFilmedCode(view.qr, framing, { ...brightest, version }, slips));
    if (read) {
      this.tracker.follow(read.place);
      return this.withOtherCells(codeOf(read.text, brightest.cell));
    }
    if (lostSight) return [];
    return this.withOtherCells(this.accept(await searchQr(view.qr, aroundGrid(view.qr, framing), TREATMENTS)));
  }

  private async withOtherCells(codes: Code[]): Promise<Code[]> {
    const { view, framing, version } = this;
    for (const { cell } of (this.cells = litCells(view.qr, framing))) {
      if (codes.some((code: Code): boolean => code.cell === cell)) continue;
      const read = await readFilmedCode(view.qr, framing, { cell, version }, SLIPS.slice(0, 1));
      if (read) codes.push(...codeOf(read.text, cell));
    }
    return codes;
  }

  /** A picture between two frames may have no readable code, and is just where a flash starts or ends. */
  private strip(): FlashStrip | undefined {
    if (this.picturesWithoutCode >= PATIENCE) return undefined;
    const { black, white } = this.cells[0] ?? NOMINAL_LEVELS;
    return { levels: sampleStrip(this.view.qr, this.framing), contrast: white - black };
  }

  private async sample(cells: readonly LitCell[], version: number): Promise<Code[]> {
    const codes: Code[] = [];
    for (const { cell } of cells) {
      const text = await readSampledQr(this.view.qr, this.framing, cell, version);
      if (text === undefined) continue;
      codes.push(...codeOf(text, cell));
      this.foreignCodeSeen ||= this.placement === 'unknown' && parseQrPayload(text) === undefined;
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
    const codes = this.accept(found);
    return this.placement === 'recorded' && codes.length > 0 ? this.withOtherCells(codes) : codes;
  }

  private accept(found: readonly QrReading[]): Code[] {
    return found.flatMap((reading: QrReading): Code[] => {
      this.version = reading.version;
      const cell =
        this.placement === 'recorded'
          ? this.tracker.find(this.view.qr, reading, parseQrPayload(reading.text)!.number)
          : nearestCell(this.framing, reading).cell;
      return codeOf(reading.text, cell);
    });
  }
}
