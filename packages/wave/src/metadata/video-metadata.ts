import { basename, resolve } from 'node:path';
import { type JobControls, pixelLayout, rateText, type StreamFormat, timeOfFrame } from '@wave-mezzanine/core';
import { sequenceFolder } from '@wave-mezzanine/media';
import { readLicence } from './licence.js';
import { Float, pythonJson } from './python-json.js';
import { besideFile, type MetadataHead, WAVE_SITE } from './release.js';

/** The `properties` of a mezzanine's JSON. */
export interface VideoProperties {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Rounded to three decimals. */
  readonly frame_rate: number;
  /** Always `progressive`. */
  readonly scan: string;
  /** As ffprobe names it. */
  readonly pixel_format: string;
  /** 8, 10 or 12. */
  readonly bit_depth: number;
  /** As ffprobe names them. */
  readonly color_primaries: string;
  /** As ffprobe names them. */
  readonly transfer_characteristics: string;
  /** As ffprobe names them. */
  readonly matrix_coefficients: string;
  /** `limited` or `full`. */
  readonly range: string;
  /** In seconds, to three decimals. */
  readonly duration: number;
  /** With the indicator frames. */
  readonly frame_count: number;
  /** Always 1. */
  readonly start_frame: number;
  /** Whether the first frame is green. */
  readonly start_indicator: boolean;
  /** Whether the last frame is red. */
  readonly end_indicator: boolean;
  /** 2 or 4. */
  readonly qr_positions: number;
  /** As in the QR code. */
  readonly label: string;
  /** `H.264` or `H.265`. */
  readonly codec: string;
  /** HDR10's, in x265's syntax. */
  readonly mastering_display?: string | undefined;
  /** HDR10's, in x265's syntax. */
  readonly max_cll_fall?: string | undefined;
}

/** Where a mezzanine's pictures came from. */
export interface SourceMetadata {
  /** The source's file name, or the name of an image sequence's folder. */
  readonly name: string;
  /** Where it is published. */
  readonly URI: string;
  /** The text of `SOURCESTEM_LICENSE.txt`. */
  readonly license: string;
}

/** What a mezzanine's JSON holds under `Mezzanine`. */
export interface VideoMetadata extends MetadataHead {
  /** The text of `SOURCESTEM_CTA_LICENSE.txt`. */
  readonly license: string;
  /** The command that made it. */
  readonly command_line: string;
  /** The encoder's command. */
  readonly ffmpeg_command_line: string;
  /** Of the video file. */
  readonly md5: string;
  /** Its format and annotations. */
  readonly properties: VideoProperties;
  /** Its source. */
  readonly source: SourceMetadata;
}

export type Provenance = Pick<VideoMetadata, 'license' | 'source'>;

/** They lie beside the source, and for an image sequence beside its folder. */
export async function licencePaths(source: string): Promise<[mezzanine: string, source: string]> {
  const folder = await sequenceFolder(source);
  const beside = (suffix: string): string =>
    folder === undefined ? besideFile(source, suffix) : resolve(folder) + suffix;
  return [beside('_CTA_LICENSE.txt'), beside('_LICENSE.txt')];
}

export async function readProvenance(
  source: string,
  uri: string | undefined,
  onNotice: JobControls['onNotice'],
): Promise<Provenance> {
  const [ours, theirs] = await licencePaths(source);
  const name = basename(resolve((await sequenceFolder(source)) ?? source));
  return {
    license: await readLicence(ours, onNotice),
    source: { name, URI: uri ?? `${WAVE_SITE}/Original/${name}`, license: await readLicence(theirs, onNotice) },
  };
}

/** The properties that follow from a stream's format alone. */
export function formatProperties(
  format: StreamFormat,
): Omit<VideoProperties, 'start_indicator' | 'end_indicator' | 'qr_positions' | 'label' | 'codec'> {
  return {
    width: format.width,
    height: format.height,
    frame_rate: Number(rateText(format.frameRate)),
    scan: 'progressive',
    pixel_format: format.pixelFormat,
    bit_depth: pixelLayout(format.pixelFormat).bitDepth,
    color_primaries: format.colour.primaries,
    transfer_characteristics: format.colour.transfer,
    matrix_coefficients: format.colour.matrix,
    range: format.colour.range,
    duration: timeOfFrame(format.frameCount, format.frameRate).round(3).valueOf(),
    frame_count: format.frameCount,
    start_frame: 1,
  };
}

export function videoMetadataJson(metadata: VideoMetadata): string {
  const { properties } = metadata;
  return pythonJson({
    Mezzanine: { ...metadata, properties: { ...properties, duration: new Float(properties.duration) } },
  });
}
