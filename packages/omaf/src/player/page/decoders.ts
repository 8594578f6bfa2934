import type { Decoder, StreamFormat } from './decoder.js';
import { WasmDecoder } from './wasm-decoder.js';
import { webCodecsCanDecode, WebCodecsDecoder } from './web-codecs-decoder.js';

/** Holds the one decoder in use: the browser's own where that takes the stream, and otherwise WebAssembly. */
export class Decoders {
  current: Decoder | undefined;

  constructor(private mayUseWebCodecs: boolean) {}

  async for(format: StreamFormat): Promise<Decoder> {
    const Kind = this.mayUseWebCodecs && (await webCodecsCanDecode(format)) ? WebCodecsDecoder : WasmDecoder;
    if (this.current instanceof Kind) return this.current;
    this.current?.close();
    return (this.current = new Kind());
  }

  /** A browser may claim a stream and then fail on it. Says whether `error` was that, so that a second try is of use. */
  fallBackAfter(error: unknown): boolean {
    if (this.current?.name !== 'WebCodecs' || !(error instanceof DOMException) || !this.mayUseWebCodecs) return false;
    this.mayUseWebCodecs = false;
    return true;
  }
}
