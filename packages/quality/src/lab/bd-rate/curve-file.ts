import { type CsvRow, findHeader, parseCsv } from '@wave-mezzanine/media';
import { looksLikeNumber, numberReader, plainName } from '../files/csv-numbers.js';
import { fault, lineOf } from '../files/faults.js';
import { readLabFile } from '../files/variables.js';
import type { RatePoint } from './curves.js';

const RATE_NAME = /^(rate|bitrate|[km]?bps|[km]?bits)/;
const QUALITY_NAME = /^(quality|score|metric|vmaf|y?psnr|ssim|msssim|d?mos)/;
/** Without the space it could be a spreadsheet's error, such as #DIV/0!, whose row must not vanish. */
const COMMENT = /^#(\s|$)/;
const REMEDY = 'Give two columns, rate and quality, with a row for each encode. For sets of encodes, add --reference.';

const matching = (names: readonly string[], pattern: RegExp): number[] =>
  [...names.keys()].filter((index: number): boolean => pattern.test(plainName(names[index]!)));

/** Of several columns that could be the one, only the plain name settles it. */
function onlyColumn(names: readonly string[], pattern: RegExp, plain: string, place: string): number {
  const found = matching(names, pattern);
  const exact = found.length > 1 ? found.filter((index: number): boolean => plainName(names[index]!) === plain) : found;
  if (exact.length !== 1)
    throw fault(place, `${found.length} columns could be the ${plain}`, `Call just one of them "${plain}".`);
  return exact[0]!;
}

/** Reads the columns that a header names, or without one, the rate and then the quality. */
export async function readCurveFile(path: string): Promise<RatePoint[]> {
  const { rows: all, delimiter } = await parseCsv(await readLabFile(path, 'curve'), `the curve "${path}"`);
  const headed = findHeader(
    all,
    (names: readonly string[]): boolean =>
      matching(names, RATE_NAME).length > 0 && matching(names, QUALITY_NAME).length > 0,
  );
  const first = all.findIndex(({ cells }: CsvRow): boolean => cells.some(looksLikeNumber));
  if (first < 0) throw fault(`"${path}"`, 'it has no numbers', REMEDY);
  const rows = (headed?.rows ?? all.slice(first)).filter(({ cells }: CsvRow): boolean => !COMMENT.test(cells[0]!));
  const [rate, quality] = headed
    ? [
        onlyColumn(headed.names, RATE_NAME, 'rate', lineOf(path, headed.header.line)),
        onlyColumn(headed.names, QUALITY_NAME, 'quality', lineOf(path, headed.header.line)),
      ]
    : [0, 1];
  const read = numberReader(
    rows.flatMap(({ cells }: CsvRow): (string | undefined)[] => [cells[rate], cells[quality]]),
    delimiter,
  );
  return rows.map(({ line, cells }: CsvRow): RatePoint => {
    const place = lineOf(path, line);
    if (cells.slice(headed?.names.length ?? 2).some(Boolean)) throw fault(place, 'it has too many cells', REMEDY);
    return { rate: read(cells[rate], place, 'rate'), quality: read(cells[quality], place, 'quality') };
  });
}
