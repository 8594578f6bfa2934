import { ReplaySubject } from 'rxjs';
import type { Notice } from '../job.js';

/**
 * The back channel of one run of a source, which RxJS does not provide. Every item carries its flow, so
 * whatever lies downstream can hold the source back, through any operator in between.
 */
export class Flow {
  /** Replayed, because a sink meets the flow only with its first item. */
  readonly notices: ReplaySubject<Notice> = new ReplaySubject<Notice>();
  private pauses = 0;
  private wake: (() => void) | undefined;

  /** `file` is what the source reads, which no sink may replace. */
  constructor(readonly file: string | undefined) {}

  /** Holds the source back until the returned function is called, once. */
  pause(): () => void {
    this.pauses++;
    return (): void => {
      if (--this.pauses === 0) this.wake?.();
    };
  }

  /** Resolves when nothing holds the source back, or `signal` has ended the run. */
  async ready(signal: AbortSignal): Promise<void> {
    while (this.pauses > 0 && !signal.aborted) {
      await new Promise<void>((resolve: () => void): void => {
        this.wake = resolve;
        signal.addEventListener('abort', resolve);
      });
      if (this.wake) signal.removeEventListener('abort', this.wake);
    }
  }
}
