import { basename } from 'node:path';
import { counted, greatest, least, numbersIn, type Point } from '@wave-mezzanine/core';
import { type ChartPoint, withReportFile, xyChart } from '@wave-mezzanine/report';
import type { Job } from '../options.js';
import { figure, seriesByContent, type Summary, summaryPage, type Table } from '../tables.js';
import { logisticMapping } from './agreement.js';
import { columnOf, type Judged, type JudgedVideo, type Judgement } from './judgement.js';

const CURVE_STEPS = 60;

export function judgementSummary(result: Judgement & { readonly chosen?: object }): Summary {
  const { srcc, pcc, kendall, rmse, subjectiveModel, chosen } = result;
  return {
    title: `${result.predictor} against ${result.dataset}${subjectiveModel ? `, scored by ${subjectiveModel}` : ''}`,
    lines: [
      `SRCC ${figure(srcc)}, PCC ${figure(pcc)}, Kendall ${figure(kendall)}, RMSE ${figure(rmse)}`,
      ...(chosen ? [`The search chose most often: ${JSON.stringify(chosen)}`] : []),
      `${counted(result.videos.length, 'video')}; ${counted(result.measured, 'pair')} measured, and ${result.cached} from the cache`,
    ],
    tables: [],
    notes: result.notes,
  };
}

function judgementPage(command: string, { result, entries }: Judged): string {
  const { videos } = result;
  const dots = videos.map(({ distorted, label, predicted }: JudgedVideo): ChartPoint => ({
    ...{ x: predicted, y: label },
    text: `${basename(distorted)}: predicted ${figure(predicted)}, viewers ${figure(label)}`,
  }));
  const predicted = columnOf(videos, 'predicted');
  const [mapping, from, to] = [
    logisticMapping(predicted, columnOf(videos, 'label')),
    least(predicted),
    greatest(predicted),
  ];
  const line = numbersIn({ first: 0, last: CURVE_STEPS }).map((step: number): Point => {
    const x = from + ((to - from) * step) / CURVE_STEPS;
    return { x, y: mapping(x) };
  });
  const chart = xyChart({ x: 'Predicted score', y: "Viewers' score" }, [
    ...seriesByContent(entries, dots),
    { name: 'fitted curve', line },
  ]);
  const listed: Table = [
    ['video', 'content', 'viewers', 'predicted', "on the viewers' scale"],
    ...videos.map((video: JudgedVideo): string[] => [
      basename(video.distorted),
      String(video.contentId),
      figure(video.label),
      figure(video.predicted),
      figure(video.mapped),
    ]),
  ];
  return summaryPage(command, { ...judgementSummary(result), tables: [listed] }, chart);
}

/** Does `work`, and writes its scatter plot where the job asks for a report. */
export async function withScatterPlot<Result extends Judgement>(
  command: string,
  job: Job,
  inputs: readonly string[],
  work: () => Promise<Judged<Result>>,
): Promise<Result> {
  const { result } = await withReportFile(
    job.report,
    { inputs, signal: job.signal },
    work,
    (judged: Judged<Result>): string => judgementPage(command, judged),
  );
  return result;
}
