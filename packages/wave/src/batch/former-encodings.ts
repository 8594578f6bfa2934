import type { StreamFormat } from '@wave-mezzanine/core';
import { avcEncoder, type EncoderAdapter, hevcEncoder, type Profile } from '@wave-mezzanine/encoders';

const AVC_PARAMETERS =
  'no-deblock=1:ref=4:bframes=3:b-adapt=0:chroma-qp-offset=-2:mbtree=1:rc-lookahead=12:trellis=1:subme=2:8x8dct=0:weightp=0:partitions=i4x4,p8x8';
const HEVC_PARAMETERS = 'ref=4:bframes=0:tu-inter-depth=3:limit-tu=1:rd=3:psy-rd=0:ctu=32:weightp=0';

/**
 * The encoder's options that a profile stood for in version 0.1.0, where they have changed. A fingerprint holds the
 * options, and a video that was made with these is as good as a new one, so it stays current.
 */
export function formerVideoArguments(adapter: EncoderAdapter, { colour }: StreamFormat, profile: Profile): string[][] {
  if (profile === 'lossless' && adapter === avcEncoder) return [['-preset', 'veryfast', '-qp', '0']];
  if (profile !== 'fast') return [];
  if (adapter === avcEncoder) return [['-preset', 'superfast', '-crf', '4.2', '-x264-params', AVC_PARAMETERS]];
  if (adapter !== hevcEncoder) return [];
  const parameters = [
    `log-level=error:range=${colour.range}:${HEVC_PARAMETERS}`,
    ...(colour.masteringDisplay ? [`master-display=${colour.masteringDisplay}`] : []),
    ...(colour.maxCll ? [`max-cll=${colour.maxCll}`] : []),
  ];
  return [['-preset', 'veryfast', '-crf', '2', '-x265-params', parameters.join(':'), '-tag:v', 'hvc1']];
}
