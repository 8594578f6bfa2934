import { locateTool } from '@wave-mezzanine/media';
import { depthOf, type PictureFormat } from '../pictures/picture-format.js';
import { maxPsnr } from './deep-samples.js';
import type { Measurer, Row } from './measuring.js';

/** PSNR and SSIM from FFmpeg's own filters, under libvmaf's names, for where libvmaf cannot be used. */
export function plainMeasurer({ pixelFormat, lumaOnly }: PictureFormat): Measurer {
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
    parse([psnrLog = '', ssimLog = '']: readonly string[]): Row[] {
      const ssims = lines(ssimLog);
      return lines(psnrLog).map((line: string, index: number): Row => {
        const psnr = (plane: string): number => Math.min(maxPsnr(depthOf(pixelFormat)), field(line, `psnr_${plane}`));
        return {
          psnr_y: psnr('y'),
          ...(!lumaOnly && { psnr_cb: psnr('u'), psnr_cr: psnr('v') }),
          float_ssim: field(ssims[index] ?? '', 'Y'),
        };
      });
    },
  };
}
