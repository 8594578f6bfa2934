import { MAX_BLOB_BYTES } from '../tree/blob.js';
import { pastLimit } from '../tree/limits.js';
import { damaged, type SourceFile, unsupported } from './source-file.js';

export const DPX_GENERIC_HEADER_BYTES = 1664;
const EXR_MAGIC = '762f3101';
/** The magic number and the version. */
const EXR_PREFIX_BYTES = 8;
const EXR_MULTIPART = 0x1000;

export const isDpx = (head: Buffer): boolean => ['SDPX', 'XPDS'].includes(head.toString('latin1', 0, 4));
export const isExr = (head: Buffer): boolean => head.toString('hex', 0, 4) === EXR_MAGIC;

/** A DPX header is all that comes before the image, whose offset follows the magic number, in that number's byte order. */
export function dpxHeaderLength(head: Buffer): number | undefined {
  if (head.length < 8 || !isDpx(head)) return undefined;
  return head.toString('latin1', 0, 1) === 'S' ? head.readUInt32BE(4) : head.readUInt32LE(4);
}

export async function readDpxHeader(file: SourceFile): Promise<Buffer> {
  const length = dpxHeaderLength(await file.read(0, 8));
  if (length === undefined) throw unsupported(file.path, 'it is not a DPX file');
  if (length < DPX_GENERIC_HEADER_BYTES || length > file.size)
    throw damaged(file.path, `its image is said to start at byte ${length} of ${file.size}`);
  return file.read(0, length);
}

/** Each attribute is a name and a type, both ending in zero, then a length and a value. A lone zero ends them. */
export function exrHeaderLength(attributes: Buffer): number | undefined {
  for (let at = 0; at < attributes.length;) {
    if (attributes[at] === 0) return at + 1;
    const nameEnd = attributes.indexOf(0, at);
    const typeEnd = attributes.indexOf(0, nameEnd + 1);
    if (nameEnd < 0 || typeEnd < 0 || typeEnd + 5 > attributes.length) break;
    at = typeEnd + 5 + attributes.readUInt32LE(typeEnd + 1);
  }
  return undefined;
}

export async function readExrHeader(file: SourceFile, notify: (message: string) => void): Promise<Buffer> {
  const prefix = await file.read(0, EXR_PREFIX_BYTES);
  if (!isExr(prefix)) throw unsupported(file.path, 'it is not an OpenEXR file');
  const rest = await file.read(EXR_PREFIX_BYTES, MAX_BLOB_BYTES);
  const length = exrHeaderLength(rest);
  if (length === undefined && rest.length === MAX_BLOB_BYTES)
    throw pastLimit(`The header of "${file.path}"`, MAX_BLOB_BYTES, 'bytes');
  if (length === undefined || length === 1) throw damaged(file.path, 'its header is not whole');
  if (prefix.readUInt32LE(4) & EXR_MULTIPART && rest[length] !== 0)
    notify("it has several parts, and only the first one's header is wrapped");
  return rest.subarray(0, length);
}
