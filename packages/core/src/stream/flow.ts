import type { Notice } from '../job.js';
import { ReplaySubject } from './rxjs-parts.js';

/**
 * Why a source is held back. Work ends by itself. A wait is for another stream, which might in turn need the held
 * source to go on.
 */
export type Hold = 'working' | 'waiting' | undefined;

/** A place downstream that can hold sources back. */
export interface Gate {
  /** Every flow that passes through it. */
  readonly flows: ReadonlySet<Flow>;
  holdOn(flow: Flow): Hold;
  /** Lets more through, because its wait has brought everything to a standstill. */
  relent(): void;
}

const STANDSTILL_MS = 1000;

/** The back channel of one run of a source, which RxJS does not provide. Every item carries its flow. */
export class Flow {
  /** Replayed, because a sink may meet the flow only with its first item. */
  readonly notices: ReplaySubject<Notice> = new ReplaySubject<Notice>();
  readonly gates: Set<Gate> = new Set<Gate>();
  /** How many frames it has sent. */
  frames: number = 0;
  /** The index of the first of them, and when it was sent, by `performance.now`. */
  start: { readonly index: number; readonly time: number } | undefined;
  ended: boolean = false;
  /** Its items go into another source, as those of a part go into a splice. */
  feedsAnother: boolean = false;
  /** It is such another source, and waits for its input. */
  starved: boolean = false;
  private pauses = 0;
  private waker: (() => void) | undefined;

  /** `file` is what the source reads, which no sink may replace. */
  constructor(readonly file: string | undefined) {}

  /** Holds the source back until the returned function is called, once. */
  pause(): () => void {
    this.pauses++;
    return (): void => {
      this.pauses--;
      this.wake();
    };
  }

  /** Has the source look again at what holds it. */
  wake(): void {
    this.waker?.();
  }

  end(): void {
    this.ended = true;
    this.wake();
    for (const flow of this.neighbours()) flow.wake();
    this.gates.clear();
  }

  /** Resolves when nothing holds the source back, or the run has ended. Says whether it may go on. */
  async ready(): Promise<boolean> {
    let watch: NodeJS.Timeout | undefined;
    for (let hold = this.hold(); hold; hold = this.hold()) {
      if (hold === 'waiting') watch ??= setInterval((): void => this.breakStandstill(), STANDSTILL_MS);
      else watch = void clearInterval(watch);
      await new Promise<void>((resolve: () => void): void => void (this.waker = resolve));
    }
    clearInterval(watch);
    return !this.ended;
  }

  private hold(): Hold {
    if (this.ended) return undefined;
    let hold: Hold = this.pauses > 0 ? 'working' : undefined;
    for (const gate of this.gates) if (hold !== 'working') hold = gate.holdOn(this) ?? hold;
    return hold;
  }

  private neighbours(): Flow[] {
    return [...this.gates].flatMap((gate: Gate): Flow[] => [...gate.flows]);
  }

  private breakStandstill(): void {
    if (this.neighbours().every((flow: Flow): boolean => flow.ended || flow.starved || flow.hold() === 'waiting')) {
      for (const gate of this.gates) if (gate.holdOn(this) === 'waiting') gate.relent();
    }
    this.wake();
  }
}
