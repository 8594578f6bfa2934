import { writeFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import {
  LOW_PASS,
  noiseLength,
  type NoiseOptions,
  noiseSchema,
  noiseSound,
  SOUND_LIMITS,
  WAV_BITS,
  wavDataSize,
  writeWav,
} from '@wave-mezzanine/audio';
import { invalidOption, type JobControls, parseOptions, SAMPLE_RATE } from '@wave-mezzanine/core';
import { md5OfFile, writeOutputs } from '@wave-mezzanine/media';
import { z } from 'zod';
import { readLicence } from '../metadata/licence.js';
import { pythonJson } from '../metadata/python-json.js';
import {
  besideFile,
  type MetadataHead,
  metadataHead,
  type ReleaseOptions,
  releaseSchema,
} from '../metadata/release.js';
import { passControls } from './progress.js';

/** Options of `writeNoise`. */
export interface WriteNoiseOptions extends Omit<NoiseOptions, 'seed'>, ReleaseOptions {
  /** Any text, such as `PN01`. Default: the output's file name, with its extension. */
  readonly seed?: string | undefined;
  /** Samples a second. Default: 48000. */
  readonly sampleRate?: number | undefined;
  /** The first has the noise, and the others are silent. Default: 2. */
  readonly channels?: number | undefined;
}

/** The `properties` of an audio mezzanine's JSON. */
export interface NoiseProperties {
  /** With the silent ones. */
  readonly channel_count: number;
  /** Always 16. */
  readonly bits_per_sample: number;
  /** Samples a second. */
  readonly sample_rate: number;
  /** In seconds. */
  readonly duration: number;
  /** Always `Signed Linear PCM`. */
  readonly codec: string;
}

/** What an audio mezzanine's JSON holds under `Mezzanine`. */
export interface NoiseMetadata extends MetadataHead {
  /** The text that the noise was made from. */
  readonly seed: string;
  /** The text of `audiomezz_CTA_LICENSE.txt` in the working folder. */
  readonly license: string;
  /** The command that made it. */
  readonly command_line: string;
  /** Of the WAV. */
  readonly md5: string;
  /** Its format. */
  readonly properties: NoiseProperties;
}

/** The files of an audio mezzanine. */
export interface NoiseResult {
  /** The WAV. */
  readonly path: string;
  /** `STEM.json`. */
  readonly metadataPath: string;
  /** What `STEM.json` holds. */
  readonly metadata: NoiseMetadata;
}

const LICENCE_FILE = 'audiomezz_CTA_LICENSE.txt';

const schema = z.object({
  ...noiseSchema.shape,
  ...releaseSchema.shape,
  sampleRate: z
    .int()
    .gt(2 * LOW_PASS.stopFrom)
    .max(SOUND_LIMITS.maxSampleRate)
    .default(SAMPLE_RATE),
  channels: z.int().min(1).max(SOUND_LIMITS.maxChannels).default(2),
});

/**
 * Writes WAVE's pseudo-random noise as a WAV, with its JSON. They appear together or not at all. Progress counts
 * sample frames.
 *
 * @example
 * await writeNoise('PN01.wav', { seed: 'PN01', duration: 30 });
 */
export async function writeNoise(path: string, options: WriteNoiseOptions & JobControls = {}): Promise<NoiseResult> {
  if (extname(path).toLowerCase() !== '.wav') throw invalidOption('the output', 'a name that ends in .wav', path);
  const settings = parseOptions('noise', schema, { ...options, seed: options.seed ?? basename(path) });
  const { seed, sampleRate, channels } = settings;
  const length = noiseLength(settings.duration, sampleRate);
  wavDataSize({ sampleRate, channels, length });
  const license = await readLicence(LICENCE_FILE, options.onNotice);
  const metadataPath = besideFile(path, '.json');
  const guards = { inputs: [LICENCE_FILE], signal: options.signal };

  return writeOutputs(
    [path, metadataPath],
    guards,
    async ([wav, json]: readonly [string, string]): Promise<NoiseResult> => {
      const sound = await noiseSound({ ...settings, length }, channels, passControls(options, length, 0, 0.5));
      await writeWav(wav, sound, passControls(options, length, 0.5, 1));
      const metadata: NoiseMetadata = {
        ...metadataHead(path, settings),
        seed,
        license,
        command_line: settings.commandLine,
        md5: await md5OfFile(wav, options.signal),
        properties: {
          channel_count: channels,
          bits_per_sample: WAV_BITS,
          sample_rate: sampleRate,
          duration: length / sampleRate,
          codec: 'Signed Linear PCM',
        },
      };
      await writeFile(json, pythonJson({ Mezzanine: metadata }));
      return { path, metadataPath, metadata };
    },
  );
}
