import { damaged, type SourceFile, unsupported } from './source-file.js';

export const KEY_BYTES = 16;
const LONGEST_HEADER = KEY_BYTES + 9;
const SMPTE_PREFIX = '060e2b34';
const HEADER_PARTITION = Buffer.from(`${SMPTE_PREFIX}020501010d0102010102`, 'hex');
/** An MXF file may have this many bytes of something else before its first partition. */
export const MXF_HEAD_BYTES = 2 ** 16 + HEADER_PARTITION.length;
const PARTITION_KEY = /^060e2b34020501..0d01020101(?:0[234])(..)00$/;
const CLOSED = ['02', '04'];
/** The sets of the generic, CDCI, RGBA and MPEG video picture descriptors. */
const PICTURE_DESCRIPTOR_KEY = /^060e2b3402..01..0d0101010101(27|28|29|51)00$/;

/** A KLV is a 16-byte key, a length in BER, and a value. */
interface KlvHeader {
  readonly key: string;
  /** Where the value starts and ends, from the key's first byte. */
  readonly start: number;
  readonly end: number;
}

export const isSmpteKey = (head: Buffer): boolean => head.toString('hex', 0, 4) === SMPTE_PREFIX;
export const isPictureDescriptor = (head: Buffer): boolean =>
  PICTURE_DESCRIPTOR_KEY.test(head.toString('hex', 0, KEY_BYTES));
export const isMxf = (head: Buffer): boolean => head.includes(HEADER_PARTITION);

export function klvHeader(bytes: Buffer): KlvHeader | undefined {
  const first = bytes[KEY_BYTES];
  if (first === undefined || first === 0x80 || !isSmpteKey(bytes)) return undefined;
  const start = KEY_BYTES + 1 + (first < 0x80 ? 0 : first - 0x80);
  if (start > Math.min(bytes.length, LONGEST_HEADER)) return undefined;
  const length = first < 0x80 ? first : Number.parseInt(bytes.toString('hex', KEY_BYTES + 1, start), 16);
  return { key: bytes.toString('hex', 0, KEY_BYTES), start, end: start + length };
}

/** Joins a key and a value with the shortest length. */
export function klvOf(key: Buffer, value: Buffer): Buffer {
  const digits = value.length.toString(16);
  const length = Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, 'hex');
  return Buffer.concat([key, Buffer.from(value.length < 0x80 ? [] : [0x80 + length.length]), length, value]);
}

/** The first picture descriptor. An open partition's may be out of date, so a later partition's replaces it. */
export async function readPictureDescriptor(file: SourceFile): Promise<Buffer> {
  const head = await file.read(0, MXF_HEAD_BYTES);
  let position = isPictureDescriptor(head) ? 0 : head.indexOf(HEADER_PARTITION);
  if (position < 0) throw unsupported(file.path, 'it is not an MXF file');
  let found: Buffer | undefined;
  let [isClosed, isFirst] = [false, true];
  while (position < file.size) {
    const klv = klvHeader(await file.read(position, LONGEST_HEADER));
    if (!klv || position + klv.end > file.size) {
      if (found) break;
      throw damaged(file.path, `there is no whole KLV at byte ${position}`);
    }
    const status = PARTITION_KEY.exec(klv.key)?.[1];
    if (status !== undefined) [isClosed, isFirst] = [CLOSED.includes(status), true];
    if (isFirst && PICTURE_DESCRIPTOR_KEY.test(klv.key)) {
      [found, isFirst] = [await file.read(position, klv.end), false];
      if (isClosed) break;
    }
    position += klv.end;
  }
  if (!found) throw unsupported(file.path, 'it has no picture descriptor');
  return found;
}
