import { BitReader, BitWriter, Fields, readFields, type SeiMessage, type Syntax } from '@wave-mezzanine/isobmff';
import { type Packing, STEREO_CODES } from './packing.js';
import { type Signalling, stereoOfCode } from './signalling.js';
import { packingFields, rotationFields } from './sphere-fields.js';
import type { Rotation } from './sphere.js';

export const OMAF_SEI_TYPES = {
  framePacking: 45,
  equirectangular: 150,
  cubemap: 151,
  rotation: 154,
  packing: 155,
} as const;

interface SeiDefinition<Value> {
  make(value: Value): SeiMessage;
  /** The first message of this type that does not cancel. */
  find(messages: readonly SeiMessage[]): Value | undefined;
}

/** `syntax` has the fields after the cancel flag, which only frame packing does not start with. */
function defineSei<Value>(type: number, syntax: Syntax<Value>): SeiDefinition<Value> {
  const name = `SEI message ${type}`;
  const isCancelled = ({ io }: Pick<Fields<unknown>, 'io'>): boolean => {
    if (io instanceof BitWriter) return !(type === OMAF_SEI_TYPES.framePacking ? io.ue(0) : io).flag(false);
    if (type === OMAF_SEI_TYPES.framePacking) io.ue();
    return io.flag();
  };
  const whole = (f: Fields<Value>): void => (isCancelled(f) ? undefined : syntax(f));
  return {
    make(value: Value): SeiMessage {
      const writer = new BitWriter(name);
      whole(new Fields(writer, value));
      return { type, payload: (writer.position % 8 > 0 ? writer.stop() : writer).finish() };
    },
    find(messages: readonly SeiMessage[]): Value | undefined {
      const found = messages.find(
        (one: SeiMessage): boolean => one.type === type && !isCancelled({ io: new BitReader(one.payload, name) }),
      );
      return found && readFields(whole, found.payload, name);
    },
  };
}

const persists = (f: Pick<Fields<unknown>, 'reserved'>): void => f.reserved(1, 1);

const equirectangularSei = defineSei(OMAF_SEI_TYPES.equirectangular, (f: Fields<object>): void => {
  persists(f);
  f.reserved(3);
});

const cubemapSei = defineSei<object>(OMAF_SEI_TYPES.cubemap, persists);

const rotationSei = defineSei(OMAF_SEI_TYPES.rotation, (f: Fields<Rotation>): void => {
  persists(f);
  f.reserved(6);
  rotationFields(f);
});

const packingSei = defineSei(OMAF_SEI_TYPES.packing, (f: Fields<Packing>): void => {
  persists(f);
  f.flag('sameForBothEyes');
  f.reserved(5);
  packingFields(f, 'sei');
});

const framePackingSei = defineSei(OMAF_SEI_TYPES.framePacking, (f: Fields<{ code: number }>): void => {
  f.uint('code', 7);
  // No quincunx, and the left eye first. Then six flags, four grid positions and a reserved byte.
  f.reserved(7, 1);
  f.reserved(30);
  persists(f);
  f.reserved(1);
});

/** The messages that say what the boxes say. `writeSei` makes a NAL unit of them. */
export function seiOfSignalling({ projection, stereo, packing, rotation }: Signalling): SeiMessage[] {
  return [
    ...(stereo ? [framePackingSei.make({ code: STEREO_CODES[stereo] })] : []),
    (projection === 'cubemap' ? cubemapSei : equirectangularSei).make({}),
    ...(rotation ? [rotationSei.make(rotation)] : []),
    ...(packing ? [packingSei.make(packing)] : []),
  ];
}

export function signallingOfSei(messages: readonly SeiMessage[]): Partial<Signalling> {
  const framePacking = framePackingSei.find(messages);
  return {
    projection: cubemapSei.find(messages) ? 'cubemap' : equirectangularSei.find(messages) && 'equirectangular',
    stereo: framePacking && stereoOfCode(framePacking.code),
    packing: packingSei.find(messages),
    rotation: rotationSei.find(messages),
  };
}
