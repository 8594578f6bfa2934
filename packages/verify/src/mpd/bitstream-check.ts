import { rounded, type Size, sizeText } from '@wave-mezzanine/core';
import {
  avcCodecs,
  avcPictureSize,
  avcRecordOf,
  avcSps,
  COLOUR_SCHEMES,
  colr,
  descriptorsOf,
  equalBytes,
  hevcCodecs,
  hevcPictureSize,
  hevcRecordOf,
  hevcSps,
  isRandomAccess,
  nalKind,
  pasp,
  pixelShapeOf,
  readSei,
  type Sample,
  SEI_TYPES,
  splitSample,
  type VideoConfiguration,
  type VuiHead,
} from '@wave-mezzanine/isobmff';
import { ratioValue } from '@wave-mezzanine/media';
import type { Agreement } from './agreement.js';
import { entrySize, type Header, isOutOfBand } from './header-check.js';

interface Sequence {
  readonly codecs: string;
  readonly size: Size;
  readonly vui: VuiHead | undefined;
  readonly rate: number | undefined;
}

const BT2020_TRANSFER = 14;

const shown = (value: number | undefined): number | undefined => value && rounded(value, 3);

function sequenceOf(nal: Uint8Array, { codec }: VideoConfiguration, format: string): Sequence {
  if (codec === 'avc') {
    const sps = avcSps.read(nal);
    const { vui } = sps;
    const rate = vui?.timing?.fixedRate ? vui.timing.timeScale / vui.timing.unitsInTick / 2 : undefined;
    return { codecs: avcCodecs(format, avcRecordOf([nal])), size: avcPictureSize(sps), vui, rate };
  }
  const sps = hevcSps.read(nal);
  const { vui } = sps;
  const rate = vui?.timing && vui.timing.timeScale / vui.timing.unitsInTick;
  return { codecs: hevcCodecs(format, hevcRecordOf([nal])), size: hevcPictureSize(sps), vui, rate };
}

/** Compares a video track's bitstream with its boxes and its MPD. */
export class BitstreamCheck {
  private sps: Uint8Array | undefined;
  private rate: number | undefined;
  private transfer: number | undefined;
  private preferredTransfer: number | undefined;
  private ticks = 0;
  private pictures = 0;

  constructor(
    private readonly header: Header,
    private readonly video: VideoConfiguration,
    private readonly agreement: Agreement,
  ) {
    for (const nal of video.nalUnits) this.unit(nal);
  }

  /** `data` is clear, and `time` is in seconds. */
  sample({ isSync, duration }: Sample, data: Uint8Array, startsSegment: boolean, time: number): void {
    const { header, video, agreement } = this;
    const units = splitSample(data, video.lengthSize);
    for (const nal of units) this.unit(nal);
    const isKeyFrame = units.some((nal: Uint8Array): boolean => isRandomAccess(video.codec, nal));
    // An open group's first picture is a sync sample in AVC too, and is no IDR.
    if (isKeyFrame ? !isSync : isSync && (video.codec === 'hevc' || startsSegment))
      agreement.add(
        `a picture is ${isSync ? 'marked as a sync sample, and is no key frame' : 'a key frame, and is not marked as a sync sample'}`,
        time,
      );
    const hasSps = units.some((nal: Uint8Array): boolean => nalKind(video.codec, nal) === 'sps');
    if (
      startsSegment &&
      !isOutOfBand(header) &&
      !hasSps &&
      !video.nalUnits.some((nal: Uint8Array): boolean => nalKind(video.codec, nal) === 'sps')
    )
      agreement.add(`a segment of ${header.format} starts with no parameter sets`, time);
    [this.ticks, this.pictures] = [this.ticks + duration, this.pictures + 1];
  }

  finish(): void {
    const { representation, track } = this.header;
    const rates = {
      'the MPD': shown(ratioValue(representation.attributes['frameRate'])),
      'the samples': this.ticks > 0 ? shown((track.timescale * this.pictures) / this.ticks) : undefined,
      'the bitstream': shown(this.rate),
    };
    this.agreement.compare('the frame rate', rates);
    const [preferred] = descriptorsOf(representation, 'SupplementalProperty', COLOUR_SCHEMES.transfer);
    if (preferred)
      this.agreement.compare('the preferred transfer', {
        'the MPD': preferred.attributes['value'],
        'the bitstream': this.preferredTransfer ?? this.transfer ?? 'absent',
      });
  }

  private unit(nal: Uint8Array): void {
    const kind = nalKind(this.video.codec, nal);
    if (kind === 'sps' && !(this.sps && equalBytes(this.sps, nal))) this.sequence((this.sps = nal));
    if (kind !== 'sei') return;
    for (const { type, payload } of readSei(this.video.codec, nal))
      if (type === SEI_TYPES.alternativeTransfer) this.preferredTransfer = payload[0];
  }

  private sequence(nal: Uint8Array): void {
    const { header, agreement } = this;
    const { representation, boxes, track } = header;
    const { width, height, sar } = representation.attributes;
    const { codecs, size, vui, rate } = sequenceOf(nal, this.video, header.format);
    [this.rate, this.transfer] = [rate, vui?.signal?.colour?.transfer];
    agreement.compare('the profile and level', { 'the header': header.codecs, 'the bitstream': codecs });
    agreement.compare('the size', {
      'the MPD': width && height && `${width}x${height}`,
      'the header': entrySize(header),
      'the bitstream': sizeText(size),
    });
    const stretchOf = (shape: Size | undefined): number | undefined => shape && shape.width / shape.height;
    const stretch = stretchOf(pixelShapeOf(vui))!;
    agreement.compare('the pixel aspect ratio', {
      'the MPD': shown(ratioValue(sar)),
      'the header': shown(stretchOf(pasp.find(boxes))),
      'the bitstream': shown(stretch),
    });
    if (Math.abs(track.width * size.height - size.width * stretch * track.height) > track.height)
      agreement.add(`the track is shown at ${sizeText(track)}, which is not the shape of its pictures`);
    const boxed = colr.find(boxes);
    for (const key of ['primaries', 'transfer', 'matrix'] as const) {
      const stated = descriptorsOf(representation, 'EssentialProperty', COLOUR_SCHEMES[key])[0]?.attributes['value'];
      const coded = vui?.signal?.colour?.[key];
      agreement.compare(`the colour's ${key}`, { 'the MPD': stated, 'the bitstream': coded ?? 'absent' });
      // The box may have the transfer that an SEI prefers.
      if (key !== 'transfer' || coded !== BT2020_TRANSFER)
        agreement.compare(`the colour's ${key}`, { 'the header': boxed?.[key], 'the bitstream': coded });
    }
  }
}
