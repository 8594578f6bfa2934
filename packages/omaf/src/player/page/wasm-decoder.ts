import { ROUTES } from '../routes.js';
import type { Decoder, DecoderInput, FrameSink, StreamFormat } from './decoder.js';

/** With no input, it asks for all that the decoder still holds. */
export interface WorkerRequest {
  readonly input?: DecoderInput | undefined;
  readonly colorSpace: VideoColorSpaceInit;
}

export type WorkerReply = { readonly frames: readonly VideoFrame[] } | { readonly error: string };

/** By the code points of H.273. Any other is taken for BT.709. */
const MATRICES: Readonly<Record<number, string>> = { 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020-ncl' };

export class WasmDecoder implements Decoder {
  readonly name = 'WebAssembly';
  private readonly worker = new Worker(ROUTES.worker, { type: 'module' });
  private colorSpace: VideoColorSpaceInit = {};
  private onFrame: FrameSink | undefined;
  private answer: ((reply: WorkerReply) => void) | undefined;
  private failure: WorkerReply | undefined;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<WorkerReply>): void => this.answer?.(data);
    this.worker.onerror = ({ message }: ErrorEvent): void => {
      this.failure = { error: message || 'its worker did not load.' };
      this.answer?.(this.failure);
    };
  }

  configure({ sps }: StreamFormat, onFrame: FrameSink): void {
    const { fullRange = false, colour } = sps.vui?.signal ?? {};
    const matrix = (MATRICES[colour?.matrix ?? 1] ?? 'bt709') as VideoMatrixCoefficients;
    this.colorSpace = { matrix, fullRange, primaries: 'bt709', transfer: 'bt709' };
    this.onFrame = onFrame;
  }

  async decode(input?: DecoderInput): Promise<void> {
    const reply = await new Promise((resolve: (reply: WorkerReply) => void): void => {
      this.answer = resolve;
      if (this.failure) resolve(this.failure);
      else this.worker.postMessage({ input, colorSpace: this.colorSpace } satisfies WorkerRequest);
    });
    if ('error' in reply) throw new Error(`The decoder failed: ${reply.error}`);
    for (const frame of reply.frames) this.onFrame?.(frame);
  }

  flush(): Promise<void> {
    return this.decode();
  }

  close(): void {
    this.worker.terminate();
  }
}
