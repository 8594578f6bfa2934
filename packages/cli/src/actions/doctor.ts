import { describeFfmpeg, type FeatureReport, type ToolReport } from '@wave-mezzanine/encoders';
import type { OutputFlags } from '../flags/common.js';
import { type Outcome, runJob } from '../terminal/run-job.js';

const toolLine = (name: string, { version, path, origin }: ToolReport): string =>
  `${name.padEnd(8)} ${version}  ${path} (${origin})`;

function featureLine({ name, purpose, available, pixelFormats }: FeatureReport): string {
  return `  ${(available ? 'ok' : 'missing').padEnd(8)} ${name.padEnd(10)} ${purpose}${pixelFormats ? `: ${pixelFormats.join(' ')}` : ''}`;
}

export function runDoctor(flags: OutputFlags): Promise<void> {
  return runJob(flags, async (): Promise<Outcome> => {
    const report = await describeFfmpeg();
    const failed = report.features.some((feature: FeatureReport): boolean => feature.essential && !feature.available);
    const lines = [
      toolLine('ffmpeg', report.ffmpeg),
      toolLine('ffprobe', report.ffprobe),
      '',
      ...report.features.map(featureLine),
      '',
    ];
    lines.push(
      failed
        ? 'This FFmpeg cannot make WAVE content. Install a full build, or set FFMPEG_PATH.'
        : 'This FFmpeg can make WAVE content.',
    );
    if (report.ffmpeg.origin === 'embedded')
      lines.push(
        'It is the embedded one, which is years old. A current FFmpeg reads more sources, and finds more damage.',
      );
    return { result: report, text: lines.join('\n'), failed };
  });
}
