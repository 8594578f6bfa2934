import {
  type CanvasContext,
  canvasLibrary,
  type Colour,
  type Mask,
  maskOf,
  type Painter,
  type Point,
  rasterise,
} from '@wave-mezzanine/core';

/** Some text, rasterised. */
interface Run {
  readonly mask: Mask;
  /** From the pen to the mask's top left. */
  readonly offset: Point;
  readonly advance: number;
  readonly ascent: number;
  readonly descent: number;
}

/** A line of text, ready to paint. */
export interface Line {
  readonly width: number;
  /** How far its ink reaches above and below the baseline. */
  readonly ascent: number;
  readonly descent: number;
  /** `pen` is the left end of the baseline. */
  paint(painter: Pick<Painter, 'drawMask'>, pen: Point, colour: Colour): void;
}

const MAX_RUNS_KEPT = 256;
/** A noncharacter, which every font draws as its sign for a missing glyph. */
const NEVER_A_GLYPH = '\uffff';

/** A font at one size. Its glyphs are rasterised once, so text that changes on every frame costs little. */
export class Typeface {
  private readonly runs = new Map<string, Run>();
  private readonly ruler: CanvasContext = canvasLibrary().createCanvas(1, 1).getContext('2d');
  private readonly digitAdvance: number;

  constructor(
    family: string,
    readonly size: number,
  ) {
    this.ruler.font = `${size}px "${family}"`;
    this.digitAdvance = Math.max(...Array.from('0123456789', (digit: string): number => this.advanceOf(digit)));
  }

  layOut(text: string): Line {
    const runs = this.split(text).map((piece: string): Run => this.run(piece));
    return {
      width: runs.reduce((sum: number, run: Run): number => sum + run.advance, 0),
      ascent: Math.max(0, ...runs.map((run: Run): number => run.ascent)),
      descent: Math.max(0, ...runs.map((run: Run): number => run.descent)),
      paint(painter: Pick<Painter, 'drawMask'>, pen: Point, colour: Colour): void {
        let { x } = pen;
        for (const { mask, offset, advance } of runs) {
          painter.drawMask(mask, { x: x + offset.x, y: pen.y + offset.y }, colour);
          x += advance;
        }
      },
    };
  }

  /** The width that `layOut` would give, without rasterising. */
  measure(text: string): number {
    return this.split(text).reduce((sum: number, piece: string): number => sum + this.stepOf(piece), 0);
  }

  /** The characters of `text` that this font cannot draw. */
  missingFrom(text: string): string[] {
    const unusual = [...new Set(text.match(/[^\x20-\x7e\s]/gu))];
    return unusual.filter(
      (character: string): boolean =>
        Buffer.compare(this.run(character).mask.coverage, this.run(NEVER_A_GLYPH).mask.coverage) === 0,
    );
  }

  /** Beyond ASCII, letters may join, combine or run right to left, so the line is shaped whole. */
  private split(text: string): string[] {
    return /^[\x20-\x7e]*$/.test(text) ? text.split('') : [text];
  }

  private advanceOf(text: string): number {
    return this.runs.get(text)?.advance ?? Math.round(this.ruler.measureText(text).width);
  }

  /** Digits are all one width, so that a counter does not shake in a proportional font. */
  private stepOf(piece: string): number {
    return /^\d$/.test(piece) ? this.digitAdvance : this.advanceOf(piece);
  }

  private run(text: string): Run {
    let run = this.runs.get(text);
    if (run) return run;
    const metrics = this.ruler.measureText(text);
    const [ascent, descent] = [Math.ceil(metrics.actualBoundingBoxAscent), Math.ceil(metrics.actualBoundingBoxDescent)];
    const margin = Math.ceil(this.size / 4);
    const size = { width: metrics.width + 2 * margin, height: Math.max(0, ascent + descent) + 2 };
    const sprite = rasterise(size, (context: CanvasContext): void => {
      context.font = this.ruler.font;
      context.fillText(text, margin, ascent + 1);
    });
    run = { mask: maskOf(sprite), offset: { x: -margin, y: -ascent - 1 }, advance: this.stepOf(text), ascent, descent };
    if (this.runs.size === MAX_RUNS_KEPT) this.runs.clear();
    this.runs.set(text, run);
    return run;
  }
}
