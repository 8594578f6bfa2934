/**
 * What each `wave-mezzanine/NAME` is made of, as files under `dist/` without their extension. These need not follow the
 * packages: a name stays in the entry point that it was released in, wherever its code moves.
 */
export const ENTRY_POINTS = {
  core: ['core/public', 'media/public'],
  overlays: ['overlays/public'],
  audio: ['audio/public'],
  encoders: ['encoders/public'],
  wave: ['wave/public'],
  'tts-audio': ['tts-audio/public'],
  verify: ['verify/public', 'quality/public'],
  queue: ['queue/public'],
  vectors: ['vectors/public', 'queue/vectors-public'],
  lab: ['quality/lab/public'],
  omaf: ['omaf/public'],
  vc5: ['vc5/public'],
};

/** Those that `wave-mezzanine` itself exports. The others cost nothing until they are imported by name. */
export const IN_MAIN_ENTRY = ['core', 'overlays', 'audio', 'encoders', 'wave', 'tts-audio', 'verify', 'queue'];
