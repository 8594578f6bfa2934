import { fromHex } from '../bits/bytes.js';
import type { StartCipher } from './common-encryption.js';

export interface ContentKey {
  /** Absent where only the key was given. */
  readonly id: Uint8Array | undefined;
  readonly key: Uint8Array;
}

/** The key that WAVE publishes, and that its test runner gives to players. */
export const WAVE_TEST_KEY = {
  id: fromHex('279926496a7f5d25da69f2b3b2799a7f'),
  key: fromHex('00112233445566778899aabbccddeeff'),
  iv: fromHex('0a610676cb88f302d10ac8bc66e039ed'),
} as const;

/** Reads `KID:KEY` or `KEY`, each 32 hex digits. It throws nothing, so no error can quote a key. */
export function parseContentKey(text: unknown): ContentKey | undefined {
  const digits = typeof text === 'string' ? text.replace(/0x|[\s-]/gi, '') : '';
  const [, id, key] = /^(?:([0-9a-f]{32})[:=])?([0-9a-f]{32})$/i.exec(digits) ?? [];
  return key === undefined ? undefined : { id: id === undefined ? undefined : fromHex(id), key: fromHex(key) };
}

interface Cipher {
  setAutoPadding(on: boolean): Cipher;
  update(bytes: Uint8Array): Uint8Array;
}

/** `create` is Node's `createCipheriv` or `createDecipheriv`. */
export function cipherWith(
  create: (name: string, key: Uint8Array, iv: Uint8Array) => Cipher,
  key: Uint8Array,
): StartCipher {
  return (mode: string, iv: Uint8Array): ReturnType<StartCipher> => {
    const cipher = create(`aes-128-${mode}`, key, iv).setAutoPadding(false);
    return cipher.update.bind(cipher);
  };
}
