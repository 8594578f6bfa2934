export const EXIT = { ok: 0, failed: 1, usage: 2, signalBase: 128 } as const;
