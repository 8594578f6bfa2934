import type { Decoder, DecoderInput, FrameSink, StreamFormat } from './decoder.js';

const MOST_WAITING = 2;

/** With no `description`, the parameter sets are in the stream, which has start codes. */
function configOf({ codecs, width, height }: StreamFormat): VideoDecoderConfig {
  return { codec: `hev1${codecs.slice(4)}`, codedWidth: width, codedHeight: height };
}

export async function webCodecsCanDecode(format: StreamFormat): Promise<boolean> {
  try {
    return (await VideoDecoder.isConfigSupported(configOf(format))).supported === true;
  } catch {
    return false;
  }
}

export class WebCodecsDecoder implements Decoder {
  readonly name = 'WebCodecs';
  private onFrame: FrameSink | undefined;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;
  private readonly decoder = new VideoDecoder({
    output: (frame: VideoFrame): void => this.onFrame?.(frame),
    error: (error: Error): void => {
      this.failure = error;
      this.wake?.();
    },
  });

  constructor() {
    this.decoder.ondequeue = (): void => this.wake?.();
  }

  configure(format: StreamFormat, onFrame: FrameSink): void {
    this.onFrame = onFrame;
    this.decoder.configure(configOf(format));
  }

  async decode({ data, timestamp, isSync }: DecoderInput): Promise<void> {
    if (!this.failure) this.decoder.decode(new EncodedVideoChunk({ type: isSync ? 'key' : 'delta', timestamp, data }));
    while (!this.failure && this.decoder.decodeQueueSize > MOST_WAITING)
      await new Promise((resolve: (value: void) => void): void => void (this.wake = resolve));
    if (this.failure) throw this.failure;
  }

  flush(): Promise<void> {
    return this.decoder.flush();
  }

  close(): void {
    if (this.decoder.state !== 'closed') this.decoder.close();
  }
}
