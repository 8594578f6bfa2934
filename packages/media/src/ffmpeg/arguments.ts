import { resolve } from 'node:path';

/** Starts every FFmpeg command: errors only, and no keyboard. */
export const QUIET: readonly string[] = ['-hide_banner', '-nostdin', '-nostats', '-v', 'error'];

/** A path that FFmpeg cannot take for a protocol or an option. */
export function fileArgument(path: string): string {
  return `file:${resolve(path)}`;
}

/** Bytes of a transport or programme stream that are read as if they were a file of their own. */
export interface Slice {
  /** FFmpeg's name for the container. */
  readonly container: string;
  readonly start: number;
  readonly end: number;
}

/** Opens a local file as an input. Nothing that the file refers to can reach the network. */
export function inputArguments(path: string, slice?: Slice): string[] {
  if (slice) {
    const address = `subfile,,start,${slice.start},end,${slice.end},,:${fileArgument(path)}`;
    return ['-protocol_whitelist', 'file,subfile', '-f', slice.container, '-i', address];
  }
  // Only the image demuxer expands patterns such as %d, and only it takes the option that turns them off.
  const looksLikeImageSequence =
    /[%*?{]/.test(resolve(path)) && /\.(png|jpe?g|bmp|tiff?|webp|dpx|exr|tga|p[bgpaf]m|jp2|j2[kc]|sgi)$/i.test(path);
  const literal = looksLikeImageSequence ? ['-f', 'image2', '-pattern_type', 'none'] : [];
  return ['-protocol_whitelist', 'file', ...literal, '-i', fileArgument(path)];
}

/** A command as it would be typed in a POSIX shell. */
export function commandLine(words: readonly string[]): string {
  const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
  return words.map(quote).join(' ');
}
