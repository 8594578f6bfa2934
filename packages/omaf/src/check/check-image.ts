import { sizeText } from '@wave-mezzanine/core';
import { joinAnnexB } from '@wave-mezzanine/isobmff';
import type { StillImage } from '../read/content.js';
import { pictureFormatOf } from '../read/picture-layout.js';
import { checkPacking } from './check-packing.js';
import { checkSei } from './check-signalling.js';
import { decodeStream } from './decode.js';
import type { Findings } from './report.js';

export async function checkImage(
  image: StillImage,
  findings: Findings,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { id, signalling, parts } = image;
  const complain = findings.about(`image ${id}`, 'signalling');
  if (signalling) checkPacking(signalling, image.width, image.height, complain);
  else complain('The boxes give no projection.');
  for (const part of parts) {
    const units = [...part.video.nalUnits, ...(await part.units())];
    const format = pictureFormatOf(units);
    if (sizeText(format) !== sizeText(part))
      complain(`The "ispe" box says ${sizeText(part)}, and the picture is ${sizeText(format)}.`);
    // A grid's parts are not whole projections.
    if (signalling && parts.length === 1) checkSei(signalling, units, complain);
    const fault = await decodeStream([joinAnnexB(units)], { format, expected: 1, signal });
    if (fault) return findings.about(`image ${id}`, 'decoding')(fault);
    findings.counts.pictures++;
  }
  findings.counts.decoded++;
}
