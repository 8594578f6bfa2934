import { CLASS, CURVE, NEST } from './types.js';

export interface ParentRule {
  readonly type: string;
  /** The types that each child may have, the usual one first. With none, any will do. */
  readonly children: ReadonlyMap<string, string>;
  readonly required: readonly string[];
}

export const INTRINSIC = 'CFHD';
export const STREAMING = 'GPMF';
export const DEVICE = 'DEVC';
export const STREAM = 'STRM';
export const FILE_TAGS = ['PATH', 'FCDT', 'FMDT'] as const;

/** `tagsByType` lists the children under their types. A star marks one that is required. */
function rule(type: string, tagsByType: Readonly<Record<string, string>> = {}): ParentRule {
  const children = new Map<string, string>();
  const required: string[] = [];
  for (const [types, tags] of Object.entries(tagsByType)) {
    for (const word of tags.split(' ')) {
      children.set(word.slice(0, 4), types);
      if (word.endsWith('*')) required.push(word.slice(0, 4));
    }
  }
  return { type, children, required };
}

const FILE = FILE_TAGS.join(' ');

export const RULES: ReadonlyMap<string, ParentRule> = new Map(
  Object.entries({
    [INTRINSIC]: rule(CLASS, {
      S: 'ROWI COLI NCOL NROW',
      L: 'ALPH CMIN CMAX AMIN AMAX BLKR WHTR COLR FRMN TIMB FRMZ',
      B: 'ALPM CLSY CDCS TIMD ICCP PFMT',
      JL: 'RATE SCAL',
      c: 'CFAP TIMS',
      [CURVE]: 'LOGA GAMA LOGC FSLG LINR PQEC HLGE',
      [NEST]: 'LAYR',
    }),
    LOGA: rule(CURVE, { f: 'LOGb*' }),
    GAMA: rule(CURVE, { f: 'GAMp*' }),
    LOGC: rule(CURVE, { f: 'LOGt* LOGa* LOGb* LOGc* LOGd* LOGe* LOGf*' }),
    FSLG: rule(CURVE, { B: 'FSCL*' }),
    LINR: rule(CURVE),
    PQEC: rule(CURVE),
    HLGE: rule(CURVE),
    LAYR: rule(NEST, { S: 'LAYN*', c: 'LAYD*' }),
    [STREAMING]: rule(CLASS, { [NEST]: 'DEVC*' }),
    [DEVICE]: rule(NEST, { L: 'DVID TICK', u: 'DVNM', [NEST]: 'STRM*' }),
    [STREAM]: rule(NEST, {
      '':
        'STID STNM SCAL SIUN UNIT TIMO TYPE ACCL GYRO MTRX ORIN ORIO STMP TMPC TSMP GPS5 GPSF GPSP GPSU ISOG MAGN ' +
        'SHUT EMPT FCNM FWVS ISOE WBAL WRGB MFGI UNIF YAVG acc1 CORI VPTS SROT IORI GRAV',
    }),
    DARK: rule(CLASS, { FG: 'VENI', c: 'VENS', B: 'VEND*' }),
    XMPD: rule(CLASS, { x: 'XMPd*', c: FILE }),
    DPXF: rule(CLASS, { B: 'DPXh*', c: FILE }),
    MXFD: rule(CLASS, { B: 'MXFd*' }),
    ACES: rule(CLASS, { B: 'ACEh*', c: FILE }),
    ALEM: rule(CLASS, { c: `ALEd* ${FILE}` }),
    DMCT: rule(CLASS, { U: 'CVTS*', B: 'CVTD*' }),
  }),
);

export const CHUNK_RULE = rule('', {
  [CLASS]: [...RULES.keys()].filter((tag: string): boolean => RULES.get(tag)!.type === CLASS).join(' '),
});

const KNOWN_TAGS = new Set(
  [...RULES].flatMap(([tag, { children }]: [string, ParentRule]): string[] => [tag, ...children.keys()]),
);

export const isKnownTag = (tag: string): boolean => KNOWN_TAGS.has(tag);
export const allows = (parent: string, tag: string): boolean => RULES.get(parent)?.children.has(tag) ?? false;

/** The type that a tuple has where a file does not say. */
export function usualType(parent: string, tag: string): string | undefined {
  return RULES.get(tag)?.type ?? RULES.get(parent)?.children.get(tag)?.[0];
}
