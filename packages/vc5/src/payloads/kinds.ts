import { extname } from 'node:path';
import { decodeText } from '@wave-mezzanine/media';
import { formIfAny } from '../forms/forms.js';
import { isGpmf } from './gopro.js';
import { isDpx, isExr } from './images.js';
import { isMxf, isPictureDescriptor, isSmpteKey } from './klv.js';
import { isMp4 } from './mp4-track.js';

/** What `wrapVc5` can make metadata of. `aces` is an OpenEXR header, `gpmf` a camera's track, and `dark` any bytes. */
export type Vc5Kind = 'xmp' | 'ale' | 'dpx' | 'aces' | 'mxf' | 'dmcvt' | 'gpmf' | 'dark';
/** The kinds that are one run of bytes. */
export type PayloadKind = Exclude<Vc5Kind, 'gpmf'>;

/** The class of each kind, and the tuple in it that holds the bytes. */
export const PAYLOADS: Readonly<Record<PayloadKind, { classTag: string; tag: string }>> = {
  xmp: { classTag: 'XMPD', tag: 'XMPd' },
  ale: { classTag: 'ALEM', tag: 'ALEd' },
  dpx: { classTag: 'DPXF', tag: 'DPXh' },
  aces: { classTag: 'ACES', tag: 'ACEh' },
  mxf: { classTag: 'MXFD', tag: 'MXFd' },
  dmcvt: { classTag: 'DMCT', tag: 'CVTD' },
  dark: { classTag: 'DARK', tag: 'VEND' },
};

export const PAYLOAD_KINDS = Object.keys(PAYLOADS) as PayloadKind[];

const XML_START = /^\s*(?:<\?xml\s[^>]*>\s*)?(?:<!--[^>]*>\s*)*<(\?xpacket|[\w:]+)/;

/** Tells a file's kind by its first bytes, or else by its name. `case` is a test case in one of its forms. */
export function kindOf(head: Buffer, path: string): Vc5Kind | 'case' | undefined {
  if (isDpx(head)) return 'dpx';
  if (isExr(head)) return 'aces';
  if (isGpmf(head) || isMp4(head)) return 'gpmf';
  const extension = extname(path).toLowerCase();
  if (isPictureDescriptor(head) || (isMxf(head) && (isSmpteKey(head) || !formIfAny(path)))) return 'mxf';
  if (isSmpteKey(head)) return 'dmcvt';
  const text = decodeText(head.subarray(0, 1024));
  if (extension === '.xmp' || /xpacket|x[am]pmeta|RDF$/.test(XML_START.exec(text)?.[1] ?? '')) return 'xmp';
  if (extension === '.ale' || /^Heading\s*[\r\n]/.test(text)) return 'ale';
  return formIfAny(path) && 'case';
}
