import { type Chroma, pixelFormatOf } from '@wave-mezzanine/core';

// What FFmpeg's name for a pixel format says about it.

export type ColourModel = 'yuv' | 'rgb' | 'grey';

export function modelOf(name: string): ColourModel {
  if (/^(gray|ya\d|yaf|mono)/.test(name)) return 'grey';
  return /rgb|bgr|gbr|^pal|^bayer|^xyz/.test(name) ? 'rgb' : 'yuv';
}

export function chromaOf(name: string): Chroma {
  if (modelOf(name) === 'grey' || /420|410|^nv(12|21)|^p0/.test(name)) return '420';
  return /422|411|^nv(16|20)|^[py]21/.test(name) ? '422' : '444';
}

export function bitsOf(name: string): number {
  if (/(48|64|f16|f32)[lb]e$/.test(name)) return 16;
  return Number(/(?<!\d)(?:[0-4](?=1\d))?(9|1[0246]|32)[lb]e$/.exec(name)?.[1] ?? 8);
}

export const hasAlpha = (name: string): boolean =>
  /^(yuva|ayuv|vuya|ya\d|yaf|pal|gbrap|rgba|bgra|argb|abgr)/.test(name);

/** Whether black is 0 where no tag says otherwise. */
export const isFullByDefault = (name: string): boolean => modelOf(name) !== 'yuv' || name.startsWith('yuvj');

/** A planar format that holds all of a picture, and that every version of FFmpeg can both scale to and filter. */
export function planarFormatFor(name: string, keepAlpha: boolean): string {
  if (/^(yuv[aj]?4\d\dp|gbra?p|gray)((9|1\d)le)?$/.test(name) && keepAlpha === hasAlpha(name)) return name;
  const deep = bitsOf(name) > 8 ? '16le' : '';
  const model = modelOf(name);
  if (keepAlpha) return `${model === 'yuv' ? 'yuva444p' : 'gbrap'}${deep}`;
  if (model === 'yuv') return `${pixelFormatOf(chromaOf(name), 8)}${deep}`;
  return `${model === 'rgb' ? 'gbrp' : 'gray'}${deep}`;
}
