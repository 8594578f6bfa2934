import { readTextFile } from '@wave-mezzanine/media';
import { z } from 'zod';

const recordSchema = z.object({
  Mezzanine: z.object({ md5: z.string(), creation_date: z.string(), ffmpeg_command_line: z.string() }),
});

/** How a video was made, if the JSON at `path` describes the file with this MD5. */
export async function readRecordOf(
  path: string,
  md5: string,
): Promise<z.output<typeof recordSchema>['Mezzanine'] | undefined> {
  try {
    const { Mezzanine } = recordSchema.parse(JSON.parse(await readTextFile(path, 'metadata')));
    return Mezzanine.md5 === md5 ? Mezzanine : undefined;
  } catch {
    // Missing or broken JSON is the usual reason to write it again.
    return undefined;
  }
}
