import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { temporaryFolder } from '../files/temporary-folder.js';

interface Request {
  readonly target: Uint8Array;
  filled: number;
  readonly resolve: (filled: number) => void;
}

/**
 * Node's sockets do not block, and FFmpeg sleeps for a millisecond each time that one is full, which is many times
 * a frame. Node has no public way to change that, so this does nothing where the private one is gone.
 */
function makeBlocking(socket: Socket): void {
  if (process.platform === 'win32') return;
  (socket as { _handle?: { setBlocking?: (blocking: boolean) => void } })._handle?.setBlocking?.(true);
}

/**
 * Reads a child's output straight into the caller's memory, and only while asked to. A child's `stdout` would
 * allocate each 64 kB and have it copied again; a socket with `onread` does neither.
 */
export class ByteReader {
  /** Takes the first bytes of a request, because Node wants the next buffer before the request is known. */
  private readonly scratch = new Uint8Array(1 << 15);
  private spare: Uint8Array = this.scratch.subarray(0, 0);
  private request: Request | undefined;
  private ended = false;
  private discarding = false;
  private readonly socket: Socket;

  private constructor(path: string) {
    this.socket = connect({
      path,
      onread: {
        buffer: (): Uint8Array => this.request?.target.subarray(this.request.filled) ?? this.scratch,
        callback: (length: number, buffer: Uint8Array): boolean => this.receive(length, buffer),
      },
    });
    // A read that ends short is how the caller learns of a failure, and the process tells why.
    this.socket.on('error', (): void => undefined);
    this.socket.on('close', (): void => {
      this.ended = true;
      this.finishRequest();
    });
  }

  /** Gives a reader, and the socket for the child to write to. Destroy that socket once the child has it. */
  static async open(): Promise<{ reader: ByteReader; childEnd: Socket }> {
    const folder = process.platform === 'win32' ? undefined : temporaryFolder();
    const path = folder ? join(folder.path, 's') : `\\\\.\\pipe\\mezzanine-${randomBytes(16).toString('hex')}`;
    const server = createServer({ pauseOnConnect: true });
    try {
      await once(server.listen(path), 'listening');
      const reader = new ByteReader(path);
      const [childEnd] = (await once(server, 'connection')) as [Socket];
      makeBlocking(childEnd);
      return { reader, childEnd };
    } finally {
      server.close();
      folder?.remove();
    }
  }

  /** Fills `target`, and gives the number of bytes read: fewer only where the output has ended. */
  read(target: Uint8Array): Promise<number> {
    return new Promise((resolve: (filled: number) => void): void => {
      this.request = { target, filled: 0, resolve };
      this.useSpare(this.request);
      if (this.request.filled === target.length || this.ended) this.finishRequest();
      else this.socket.resume();
    });
  }

  /** Reads and drops the rest, so that a child with other outputs is not blocked on this one. */
  discard(): void {
    this.discarding = true;
    this.finishRequest();
    this.socket.resume();
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(length: number, buffer: Uint8Array): boolean {
    if (this.discarding) return true;
    const { request } = this;
    if (buffer === this.scratch) {
      this.spare = buffer.subarray(0, length);
      if (request) this.useSpare(request);
    } else if (request) {
      request.filled += length;
    }
    if (request && request.filled < request.target.length) return true;
    this.finishRequest();
    return false;
  }

  private useSpare(request: Request): void {
    const used = this.spare.subarray(0, request.target.length - request.filled);
    request.target.set(used, request.filled);
    request.filled += used.length;
    this.spare = this.spare.subarray(used.length);
  }

  private finishRequest(): void {
    const { request } = this;
    this.request = undefined;
    request?.resolve(request.filled);
  }
}
