import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { describeValue, pixelLayout } from '@wave-mezzanine/core';
import { md5OfFile, readTextFile, type SourceInfo } from '@wave-mezzanine/media';
import { CODEC_NAMES, mezzaninePaths, SCRIPTS_GREEN_BELOW, type VideoProperties } from '@wave-mezzanine/wave';
import { z } from 'zod';
import type { Findings } from './findings.js';
import type { SectionLog } from './frames/section-log.js';
import type { Section } from './verify-report.js';

const metadataSchema = z.object({
  Mezzanine: z.object({ URI: z.string().default(''), md5: z.string(), properties: z.record(z.string(), z.unknown()) }),
});

/** The JSON beside a mezzanine. */
export type StatedMetadata = z.output<typeof metadataSchema>['Mezzanine'] & { readonly path: string };

/** Gives nothing where there is no JSON, or it describes something else, such as the MP4 that an MKV was made from. */
export async function readStatedMetadata(
  video: string,
  { faults, notes }: Findings,
): Promise<StatedMetadata | undefined> {
  const [, path] = mezzaninePaths(video);
  if (!existsSync(path)) return undefined;
  const text = await readTextFile(path, 'metadata');
  let stated: StatedMetadata;
  try {
    stated = { ...metadataSchema.parse(JSON.parse(text)).Mezzanine, path };
  } catch {
    if (text.includes('"Mezzanine"')) faults.push({ kind: 'metadata', message: `"${path}" is damaged or incomplete` });
    else notes.add(`"${path}" is not a mezzanine's JSON, and was not checked.`);
    return undefined;
  }
  if (extname(stated.URI || video).toLowerCase() === extname(video).toLowerCase()) return stated;
  notes.add(`"${path}" describes another file, and was not checked.`);
  return undefined;
}

export async function checkMd5(
  video: string,
  { md5 }: StatedMetadata,
  signal: AbortSignal,
  { faults }: Findings,
): Promise<void> {
  const found = await md5OfFile(video, signal);
  if (found !== md5.toLowerCase())
    faults.push({ kind: 'metadata', message: `the MD5 is ${found}, not ${describeValue(md5)}` });
}

/** Holds the JSON's properties against the stream, and against the annotations where the file has one section. */
export function checkProperties(
  { properties: stated }: StatedMetadata,
  { video, picture }: SourceInfo,
  { pictures, section, log }: { pictures: number; section: Section | undefined; log: SectionLog | undefined },
  { faults, notes }: Findings,
): void {
  const { colour } = picture;
  const found: { -readonly [Key in keyof VideoProperties]?: unknown } = {
    width: video.width,
    height: video.height,
    pixel_format: video.pix_fmt,
    bit_depth: pixelLayout(picture.pixelFormat).bitDepth,
    color_primaries: colour.primaries,
    transfer_characteristics: colour.transfer,
    matrix_coefficients: colour.matrix,
    range: colour.range,
    mastering_display: colour.masteringDisplay ?? 'absent',
    max_cll_fall: colour.maxCll ?? 'absent',
    codec: CODEC_NAMES[video.codec_name ?? ''],
    frame_count: pictures,
  };
  if (section && log) {
    const duration = pictures / section.pictureRate;
    // A source can itself be plain green or red, so only a lone frame of that colour contradicts `false`.
    const indicator = (present: boolean, end: 'start' | 'end'): boolean | undefined =>
      present && log.tinted[end] > 1 ? undefined : present;
    Object.assign(found, {
      frame_rate: section.pictureRate,
      duration:
        Math.abs(duration - Number(stated['duration'])) < 0.001 + duration * 5e-5
          ? undefined
          : Number(duration.toFixed(3)),
      start_frame: section.firstFrame,
      label: section.label ?? undefined,
      // The first frame's code is in the same place with two positions as with four.
      qr_positions:
        section.frames.seen > 1 && section.qrPositions !== 1 ? (section.qrPositions ?? undefined) : undefined,
      start_indicator: indicator(section.startIndicator, 'start'),
      end_indicator: pictures > 1 ? indicator(section.endIndicator, 'end') : undefined,
    });
    if (
      stated['end_indicator'] === true &&
      !section.endIndicator &&
      (log.startGreen ?? Infinity) < SCRIPTS_GREEN_BELOW
    ) {
      notes.add("The red end frame is absent, as in all files from WAVE's Python scripts.");
      delete found.end_indicator;
    }
  }
  for (const [name, value] of Object.entries(found)) {
    if (value === undefined || stated[name] === undefined || stated[name] === '' || stated[name] === value) continue;
    faults.push({
      kind: 'metadata',
      message: `${name} is ${describeValue(value)}, not ${describeValue(stated[name])}`,
    });
  }
}
