import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { throwIfAborted, toMezzanineError } from '@wave-mezzanine/core';
import { KERNELS, type SupportVector, type Svr } from '../../score/model/svr.js';
import { fault } from '../files/faults.js';
import type { SvrParameters } from './parameters.js';

type Rows = readonly (readonly number[])[];

interface Solution {
  /** The row that each support vector is. */
  readonly indices: readonly number[];
  readonly coefficients: readonly number[];
  readonly rho: number;
}

const NU_SVR = 4;
/** libsvm's defaults. */
const [DEGREE, COEF0] = [3, 0];
/** Where libsvm's `svm_model` has the pointers `sv_coef` and `rho`, in words of 32 bits. */
const [SV_COEF, RHO] = [27, 28];

/**
 * libsvm gets a thread of its own: it cannot be interrupted, it prints, and it adds a listener that exits the process.
 * The model is read from its memory, because the text that it writes has too few digits.
 */
const WORKER = `
const { parentPort, workerData } = require('node:worker_threads');
const [SVM, memory] = workerData.map((path) => require(path));
const pointer = (address, word) => memory.HEAP32[address / 4 + word];
const number = (address, index) => memory.HEAPF64[address / 8 + index];
parentPort.on('message', ({ options, rows, labels }) => {
  const svm = new SVM(options);
  svm.train(rows, labels);
  const indices = svm.getSVIndices();
  const coefficients = indices.map((_, at) => number(pointer(pointer(svm.model, ${SV_COEF}), 0), at));
  parentPort.postMessage({ indices, coefficients, rho: number(pointer(svm.model, ${RHO}), 0) });
  svm.free();
});`;

/** libsvm's text, with every digit. */
function svrText({ kernel, gamma, degree, coef0, rho, vectors }: Svr): string {
  const lines = [
    ...['svm_type nu_svr', `kernel_type ${kernel}`],
    ...(kernel === 'polynomial' ? [`degree ${degree}`] : []),
    ...(kernel === 'linear' ? [] : [`gamma ${gamma}`]),
    ...(kernel === 'polynomial' || kernel === 'sigmoid' ? [`coef0 ${coef0}`] : []),
    ...['nr_class 2', `total_sv ${vectors.length}`, `rho ${rho}`, 'SV'],
    ...vectors.map(({ coefficient, values }: SupportVector): string =>
      [coefficient, ...values.map((value: number, index: number): string => `${index + 1}:${value}`), ''].join(' '),
    ),
  ];
  return `${lines.join('\n')}\n`;
}

/** Trains one nu-SVR at a time. Close it however the work ends. */
export class SvrTrainer {
  private worker: Worker | undefined;

  constructor(private readonly signal: AbortSignal | undefined) {}

  /** Gives the model as libsvm's text. */
  async train(rows: Rows, labels: readonly number[], { C, nu, ...given }: SvrParameters): Promise<string> {
    const kernel = given.kernel === 'poly' ? 'polynomial' : given.kernel;
    const gamma = given.gamma || 1 / rows[0]!.length;
    const options = { type: NU_SVR, kernel: KERNELS.indexOf(kernel), gamma, cost: C, nu, quiet: true };
    const { indices, coefficients, rho } = await this.solve({ options, rows, labels });
    if (![rho, ...coefficients].every(Number.isFinite))
      throw fault('Training', 'libsvm found no model', "Rescale the features, with a norm_type such as 'clip_0to1'.");
    const vectors = coefficients.map((coefficient: number, at: number): SupportVector => ({
      coefficient,
      values: rows[indices[at]!]!,
    }));
    return svrText({ kernel, gamma, degree: DEGREE, coef0: COEF0, rho, vectors });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private async solve(problem: object): Promise<Solution> {
    const { resolve } = createRequire(import.meta.url);
    const workerData = [resolve('libsvm-js/asm'), resolve('libsvm-js/out/asm/libsvm')];
    this.worker ??= new Worker(WORKER, { eval: true, execArgv: [], workerData, stdout: true, stderr: true });
    this.worker.postMessage(problem);
    try {
      return ((await once(this.worker, 'message', { signal: this.signal })) as [Solution])[0];
    } catch (error) {
      throwIfAborted(this.signal);
      throw toMezzanineError(error, 'UNEXPECTED', 'libsvm failed');
    }
  }
}
