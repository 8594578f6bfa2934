import { type Mp4Box, type ReadAt, readMp4Boxes, withFile } from '@wave-mezzanine/media';

/** The first track's description, an image's properties and an MPD's namespaces all lie this near their start. */
const HEAD_BYTES = 65_536;
/** A restricted sample entry, a projection property, and the end of the MPD's namespace. */
const SIGNS = /resv|prfr|omaf:2017/;

/** A cheap look that spares other files the loading of the 360° package, which has the last word. */
export async function mayBeOmaf(path: string): Promise<boolean> {
  const hasSign = async (read: ReadAt, from: number): Promise<boolean> =>
    SIGNS.test((await read(from, HEAD_BYTES)).toString('latin1').replaceAll('\0', ''));
  try {
    const index = (await readMp4Boxes(path)).find(({ type }: Mp4Box): boolean => type === 'moov' || type === 'meta');
    return await withFile(path, (read: ReadAt): Promise<boolean> => hasSign(read, index?.position ?? 0));
  } catch {
    // Whatever verifies the file will say why it cannot be read.
    return false;
  }
}
