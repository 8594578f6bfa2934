import type { Readable, Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import {
  type ItemReader,
  type JobControls,
  messageOf,
  MezzanineError,
  type StreamFormat,
  throwIfAborted,
  toMezzanineError,
} from '@wave-mezzanine/core';
import { withCorrectColourBox } from './colour-box.js';
import { type EncodedStream, runEncoder } from './encoder-run.js';
import type { EncodingOptions } from './encoder-settings.js';

/** Ends `output` only once the encoder has succeeded, so that its reader cannot take a part for the whole. */
export async function encodeToWritable(
  reader: ItemReader,
  output: Writable,
  options: EncodingOptions & JobControls,
): Promise<EncodedStream> {
  const refuse = (cause: unknown): never => {
    throwIfAborted(options.signal);
    const message = `The output stream closed before the video was whole: ${messageOf(cause)}.`;
    throw new MezzanineError('OUTPUT_UNWRITABLE', message, { cause });
  };
  const closed = finished(output, { readable: false, signal: options.signal }).catch(refuse);
  const cutOff = closed.then((): never => refuse('something else ended it'));
  cutOff.catch((error: unknown): void => reader.fail(error));

  let copied: Promise<void> | undefined;
  const receive = (bytes: Readable, { colour }: StreamFormat): void => {
    copied = pipeline(withCorrectColourBox(bytes, colour), output, { end: false });
    // Its failure only echoes that of the encoder or of the output.
    copied.catch((): void => undefined);
  };
  try {
    const result = await runEncoder(reader, { url: 'pipe:1', receive }, options);
    await Promise.race([cutOff, copied?.catch(refuse)]);
    output.end();
    await closed;
    return result;
  } catch (error) {
    const failure = reader.failure ?? toMezzanineError(error);
    output.on('error', (): void => undefined).destroy(failure);
    throw failure;
  }
}
