import {
  aspectRatioOf,
  avcSps,
  type Box,
  clli,
  type ColourCodes,
  hevcSps,
  hevcVps,
  mdcv,
  nalKind,
  SEI_TYPES,
  type SeiMessage,
  type VuiHead,
} from '@wave-mezzanine/isobmff';
import type { VideoJob } from '../plan/prepare-track.js';
import type { VideoSettings } from '../plan/plan-types.js';
import { HLG_TRANSFER, VIDEO_PROFILES } from '../profiles.js';

const UNSPECIFIED_FORMAT = 5;

/** As the VUI states them. HLG is there only where no SEI says it. */
export function colourCodesOf({ brand, hlgSei }: VideoSettings): ColourCodes {
  const { colour, content } = VIDEO_PROFILES[brand];
  return content === 'HLG' && !hlgSei ? { ...colour, transfer: HLG_TRANSFER } : colour;
}

/** FFmpeg cannot take the timing out of a VUI, and its versions differ in what else they pass on. */
export function rewriteParameterSet(nal: Uint8Array, job: VideoJob): Uint8Array {
  const { codec, level } = VIDEO_PROFILES[job.brand];
  const kind = nalKind(codec, nal);
  if (kind === 'pps') return nal;
  if (kind === 'vps') {
    const vps = hevcVps.read(nal);
    return hevcVps.write({ ...vps, general: { ...vps.general, level: Math.max(vps.general.level, level.code) } });
  }
  const stated: VuiHead & { timing?: undefined } = {
    aspectRatio: aspectRatioOf(job.pixelShape),
    signal: { format: UNSPECIFIED_FORMAT, fullRange: false, colour: colourCodesOf(job) },
    ...(job.vuiTiming ? {} : { timing: undefined }),
  };
  if (codec === 'avc') {
    const sps = avcSps.read(nal);
    return avcSps.write({ ...sps, vui: { ...sps.vui!, ...stated } });
  }
  const sps = hevcSps.read(nal);
  // x265 states the lowest level that the stream fits, and a profile names one level.
  const general = { ...sps.general, level: Math.max(sps.general.level, level.code) };
  const frameFieldInfo = sps.vui!.frameFieldInfo || needsOwnPictureTiming(job);
  return hevcSps.write({ ...sps, general, vui: { ...sps.vui!, ...stated, frameFieldInfo } });
}

/** Without the VUI's timing, HEVC has no HRD, and its picture timing can only say that each picture is a frame. */
export function needsOwnPictureTiming({ brand, pictureTiming, vuiTiming }: VideoSettings): boolean {
  return VIDEO_PROFILES[brand].codec === 'hevc' && pictureTiming && !vuiTiming;
}

/** pic_struct 0, source_scan_type 1, no duplicate, and the bit that ends the payload. */
export const PROGRESSIVE_FRAME: SeiMessage = { type: SEI_TYPES.pictureTiming, payload: Uint8Array.of(0b0000_01_0_1) };

const numbersIn = (text: string): number[] => (text.match(/\d+/g) ?? []).map(Number);

/** HDR10's static metadata, as boxes of the sample entry. */
export function lightBoxes({ brand, inputColour: { masteringDisplay, maxCll } }: VideoJob): Box[] {
  if (VIDEO_PROFILES[brand].content !== 'PQ') return [];
  const [display, [maxContent = 0, maxAverage = 0]] = [numbersIn(masteringDisplay ?? ''), numbersIn(maxCll ?? '')];
  return [
    ...(masteringDisplay ? [mdcv.make({ chromaticities: display.slice(0, 8), luminances: display.slice(8) })] : []),
    ...(maxCll ? [clli.make({ maxContent, maxAverage })] : []),
  ];
}

/** What goes before each key frame, so that a player knows the colours wherever it starts. */
export function colourMessages(job: VideoJob): SeiMessage[] {
  if (job.hlgSei) return [{ type: SEI_TYPES.alternativeTransfer, payload: Uint8Array.of(HLG_TRANSFER) }];
  return lightBoxes(job).map(({ type, body }: Box): SeiMessage => ({
    type: type === mdcv.type ? SEI_TYPES.masteringDisplay : SEI_TYPES.lightLevel,
    payload: body,
  }));
}
