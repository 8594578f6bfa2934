import { type PixelFormat, pixelLayout } from '@wave-mezzanine/core';
import { locateTool } from '@wave-mezzanine/media';
import type { Measurer, Scores } from './measuring.js';

/** PSNR and SSIM from FFmpeg's own filters, for where libvmaf cannot be used. */
export function plainMeasurer(pixelFormat: PixelFormat): Measurer {
  // libvmaf's cap, so that identical pictures score the same either way.
  const maxPsnr = 6 * pixelLayout(pixelFormat).bitDepth + 12;
  const field = (line: string, name: string): number =>
    Number(line.split(` ${name}:`)[1]?.split(' ')[0]?.replace('inf', 'Infinity'));
  const lines = (log: string): string[] => log.split('\n').filter(Boolean);
  return {
    program: locateTool('ffmpeg').path,
    tool: 'ffmpeg',
    filters:
      '[reference]split[a][b];[distorted][a]psnr=stats_file=psnr.log[passed];[passed][b]ssim=stats_file=ssim.log',
    files: {},
    logs: ['psnr.log', 'ssim.log'],
    parse([psnrLog = '', ssimLog = '']: readonly string[]): Scores[] {
      const ssims = lines(ssimLog);
      return lines(psnrLog).map((line: string, index: number): Scores => {
        const psnr = (plane: string): number => Math.min(maxPsnr, field(line, `psnr_${plane}`));
        const features = { psnr_cb: psnr('u'), psnr_cr: psnr('v') };
        return { vmaf: null, psnr: psnr('y'), ssim: field(ssims[index] ?? '', 'Y'), msSsim: null, features };
      });
    },
  };
}
