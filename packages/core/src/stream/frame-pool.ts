import { MezzanineError } from '../errors.js';
import { HeldFrames } from './held-frames.js';

interface Slot {
  readonly memory: ArrayBuffer;
  readonly stopCounting: () => void;
  lease?: Lease;
}

/** One frame's use of a pool's memory. */
export class Lease {
  private kept = false;

  constructor(
    readonly pool: FramePool,
    private readonly slot: Slot,
  ) {}

  get memory(): ArrayBuffer {
    return this.slot.memory;
  }

  /** Makes sure that the memory still holds this frame, and that it always will. */
  keep(): void {
    if (this.slot.lease !== this) {
      throw new MezzanineError('INVALID_STREAM', 'A frame was sent again after its memory had been reused.', {
        remedy: 'Keep copyFrame(frame) in place of the frame.',
      });
    }
    this.kept = true;
    this.pool.free.delete(this.slot);
  }

  /** Keeps the memory for a user, who may collect as much as they like. */
  giveAway(): void {
    this.keep();
    this.slot.stopCounting();
  }

  /** Offers the memory to a later frame, unless it is kept. */
  recycle(): void {
    if (!this.kept) this.pool.free.add(this.slot);
  }
}

/**
 * Reuses the memory of frames that a sink has finished with. A frame that never reaches such a sink is left
 * to the garbage collector, so dropping frames is always safe.
 */
export class FramePool {
  readonly free: Set<Slot> = new Set<Slot>();
  private readonly held: HeldFrames;

  constructor(readonly byteLength: number) {
    this.held = new HeldFrames(byteLength);
  }

  /** Memory for the frame with this index. It holds whatever an earlier frame left there. */
  take(index: number): Lease {
    const [slot = this.newSlot(index)] = this.free;
    this.free.delete(slot);
    return (slot.lease = new Lease(this, slot));
  }

  private newSlot(index: number): Slot {
    const memory = new ArrayBuffer(this.byteLength);
    return { memory, stopCounting: this.held.add(memory, index) };
  }
}
