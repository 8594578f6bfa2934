// TypeScript declares WebAssembly only with the DOM.
declare const WebAssembly: {
  instantiate(
    code: Uint8Array,
    imports: object,
  ): Promise<{ instance: { exports: { memory: { buffer: ArrayBuffer }; _start(): void } } }>;
};

const ERRNO = { success: 0, badFile: 8, unsupported: 58 } as const;
const FOLDER = 3;
const FILE = 4;
const FOLDER_NAME = '.';

class Exit extends Error {
  constructor(readonly status: number) {
    super(`it exited with status ${status}.`);
  }
}

/**
 * Runs a WASI program that writes one file from start to end, and gives that file's bytes. These few system calls
 * stand in for `node:wasi`, which prints a warning when it is loaded and needs a folder on disk.
 */
export async function runWasi(code: Uint8Array, args: readonly string[]): Promise<Buffer> {
  const words = args.map((word: string): Buffer => Buffer.from(`${word}\0`));
  const written: Buffer[] = [];
  // Memory that grows gets a new buffer.
  const memory = (): Buffer => Buffer.from(instance.exports.memory.buffer);
  const succeed = (): number => ERRNO.success;
  const refuse = (): number => ERRNO.unsupported;
  const store = (address: number, ...values: number[]): number => {
    values.forEach((value: number, i: number): number => memory().writeUInt32LE(value, address + 4 * i));
    return ERRNO.success;
  };

  const calls = {
    args_sizes_get: (count: number, size: number): number =>
      store(count, words.length) || store(size, Buffer.concat(words).length),
    args_get(pointers: number, text: number): number {
      for (const [i, word] of words.entries()) {
        store(pointers + 4 * i, text);
        text += word.copy(memory(), text);
      }
      return ERRNO.success;
    },
    clock_time_get: (_clock: number, _precision: bigint, time: number): number => store(time, 0, 0),
    fd_prestat_get: (file: number, info: number): number =>
      file === FOLDER ? store(info, 0, FOLDER_NAME.length) : ERRNO.badFile,
    fd_prestat_dir_name(_file: number, name: number): number {
      memory().write(FOLDER_NAME, name);
      return ERRNO.success;
    },
    // No type or flags, and then every right.
    fd_fdstat_get: (_file: number, info: number): number => store(info, 0, 0, ...Array<number>(4).fill(2 ** 32 - 1)),
    path_open: (...parameters: unknown[]): number => store(parameters.at(-1) as number, FILE),
    fd_write(file: number, pieces: number, count: number, length: number): number {
      const parts = Array.from({ length: count }, (_: unknown, i: number): Buffer => {
        const start = memory().readUInt32LE(pieces + 8 * i);
        return memory().subarray(start, start + memory().readUInt32LE(pieces + 8 * i + 4));
      });
      const bytes = Buffer.concat(parts);
      if (file === FILE) written.push(bytes);
      return store(length, bytes.length);
    },
    fd_close: succeed,
    fd_fdstat_set_flags: succeed,
    fd_read: refuse,
    fd_seek: refuse,
    proc_exit(status: number): never {
      throw new Exit(status);
    },
  };
  const { instance } = await WebAssembly.instantiate(code, { wasi_snapshot_preview1: calls });
  try {
    instance.exports._start();
  } catch (error) {
    if (!(error instanceof Exit && error.status === 0)) throw error;
  }
  return Buffer.concat(written);
}
