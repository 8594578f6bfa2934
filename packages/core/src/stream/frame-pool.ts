import { MezzanineError } from '../errors.js';

/** A sink's hold on a frame's memory. */
export interface Lease {
  /** Keeps the memory from being reused until the returned function is called, once. */
  retain(): () => void;
}

/**
 * Reuses the memory of frames that a sink has finished with. A frame that never reaches such a sink is left
 * to the garbage collector, so dropping or keeping frames is always safe.
 */
export class FramePool {
  private readonly free = new Set<ArrayBuffer>();
  private readonly leases = new WeakMap<ArrayBuffer, Lease>();

  constructor(private readonly byteLength: number) {}

  take(): { memory: ArrayBuffer; lease: Lease } {
    const [memory = new ArrayBuffer(this.byteLength)] = this.free;
    this.free.delete(memory);
    let holders = 0;
    const lease: Lease = {
      retain: (): (() => void) => {
        if (this.leases.get(memory) !== lease) {
          throw new MezzanineError('INVALID_STREAM', 'A frame was sent again after its memory had been reused.', {
            remedy: 'Keep copyFrame(frame) in place of the frame.',
          });
        }
        holders++;
        this.free.delete(memory);
        return (): void => {
          if (--holders === 0) this.free.add(memory);
        };
      },
    };
    this.leases.set(memory, lease);
    return { memory, lease };
  }
}
