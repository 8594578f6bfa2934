/** The `schemeIdUri` of each colour code's descriptor. */
export const COLOUR_SCHEMES = {
  primaries: 'urn:mpeg:mpegB:cicp:ColourPrimaries',
  transfer: 'urn:mpeg:mpegB:cicp:TransferCharacteristics',
  matrix: 'urn:mpeg:mpegB:cicp:MatrixCoefficients',
} as const;

export const CHANNEL_COUNT_SCHEME = 'urn:mpeg:dash:23003:3:audio_channel_configuration:2011';
export const PROTECTION_SCHEME = 'urn:mpeg:dash:mp4protection:2011';
export const CENC_NAMESPACE = 'urn:mpeg:cenc:2013';
