import {
  CENC_NAMESPACE,
  durationText,
  element,
  MPD_NAMESPACE,
  writeXml,
  type XmlElement,
} from '@wave-mezzanine/isobmff';

export const MPD_NAME = 'stream.mpd';
export const INIT_NAME = 'init.mp4';
/** Also the name of the folder that holds the header and the segments. */
export const REPRESENTATION_ID = '1';

const PROFILES = [
  'urn:mpeg:dash:profile:isoff-live:2011',
  'urn:mpeg:dash:profile:cmaf:2019',
  'urn:cta:wave:test-content-media-profile:2022',
];

export interface Manifest {
  readonly title: string;
  readonly source: string;
  readonly copyright: string;
  /** In seconds. */
  readonly duration: number;
  readonly segmentDuration: number;
  readonly isEncrypted: boolean;
  readonly adaptationSet: XmlElement;
}

/** WAVE's form of MPD: static, with one Period and one AdaptationSet. */
export function manifestText({
  title,
  source,
  copyright,
  duration,
  segmentDuration,
  isEncrypted,
  adaptationSet,
}: Manifest): string {
  const attributes = {
    xmlns: MPD_NAMESPACE,
    'xmlns:cenc': isEncrypted ? CENC_NAMESPACE : undefined,
    minBufferTime: `PT${segmentDuration.toFixed(3)}S`,
    type: 'static',
    mediaPresentationDuration: durationText(duration),
    maxSegmentDuration: durationText(segmentDuration),
    profiles: PROFILES.join(','),
  };
  const information = [
    element('Title', {}, [title]),
    element('Source', {}, [source]),
    copyright ? element('Copyright', {}, [copyright]) : undefined,
  ];
  return writeXml(
    element('MPD', attributes, [
      element('ProgramInformation', {}, information),
      element('Period', { duration: durationText(duration) }, [adaptationSet]),
    ]),
  );
}
