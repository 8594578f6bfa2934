import { basename, parse } from 'node:path';
import { z } from 'zod';

/** What every mezzanine's JSON says about the release that it belongs to. */
export interface ReleaseOptions {
  /** The number of the mezzanine release. Default: 0. */
  readonly version?: number | undefined;
  /** The version of WAVE's annotation specification. Default: 0. */
  readonly specVersion?: number | undefined;
  /** The command that made the file, for the record. Default: empty. */
  readonly commandLine?: string | undefined;
}

export const releaseSchema = z.object({
  version: z.int().min(0).default(0),
  specVersion: z.int().min(0).default(0),
  commandLine: z.string().default(''),
});

/** Where WAVE publishes its sources and its releases. */
export const WAVE_SITE = 'https://dash-large-files.akamaized.net/WAVE';

/** The keys that the JSON of a video and of an audio mezzanine both start with. */
export interface MetadataHead {
  /** The file's name without its extension. */
  readonly name: string;
  /** The file, relative to its JSON. */
  readonly URI: string;
  /** The number of the mezzanine release. */
  readonly version: number;
  /** The version of WAVE's annotation specification. */
  readonly specification_version: number;
  /** `YYYY-MM-DD`, in local time. */
  readonly creation_date: string;
}

export function metadataHead(path: string, release: z.output<typeof releaseSchema>): MetadataHead {
  const now = new Date();
  return {
    name: parse(path).name,
    URI: `./${basename(path)}`,
    version: release.version,
    specification_version: release.specVersion,
    creation_date: new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10),
  };
}

/** The path of a file that accompanies `path`: its stem and `suffix`, in the same folder. */
export function besideFile(path: string, suffix: string): string {
  return path.slice(0, path.length - parse(path).ext.length) + suffix;
}
