import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { throwIfAborted, toMezzanineError } from '@wave-mezzanine/core';
import { KERNELS, parseSvr, predictSvr, type SupportVector, type Svr } from '../../score/model/svr.js';
import { fault } from '../files/faults.js';
import type { SvrParameters } from './parameters.js';

type Rows = readonly (readonly number[])[];

interface Solution {
  readonly text: string;
  /** The row that each support vector is. */
  readonly indices: readonly number[];
  readonly firstPrediction: number;
}

const NU_SVR = 4;

/** libsvm gets a thread of its own: it cannot be interrupted, it prints, and it adds a listener that exits the process. */
const WORKER = `
const { parentPort, workerData } = require('node:worker_threads');
const SVM = require(workerData);
parentPort.on('message', ({ options, rows, labels }) => {
  const svm = new SVM(options);
  svm.train(rows, labels);
  parentPort.postMessage({ text: svm.serializeModel(), indices: svm.getSVIndices(), firstPrediction: svm.predictOne(rows[0]) });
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
  async train(rows: Rows, labels: readonly number[], { kernel, gamma: given, C, nu }: SvrParameters): Promise<string> {
    const features = rows[0]!.length;
    const gamma = given || 1 / features;
    const options = {
      type: NU_SVR,
      kernel: KERNELS.indexOf(kernel === 'poly' ? 'polynomial' : kernel),
      gamma,
      cost: C,
      nu,
      quiet: true,
    };
    const { text, indices, firstPrediction } = await this.solve({ options, rows, labels });
    const rough = parseSvr(text, features);
    if (!rough)
      throw fault('Training', 'libsvm found no model', "Rescale the features, with a norm_type such as 'clip_0to1'.");
    // This libsvm writes gamma and rho to six digits and the vectors to eight, which would move a score by 1e-4.
    const vectors = rough.vectors.map(({ coefficient }: SupportVector, at: number): SupportVector => ({
      coefficient,
      values: rows[indices[at]!]!,
    }));
    const svr = { ...rough, gamma, vectors, rho: 0 };
    return svrText({ ...svr, rho: predictSvr(svr, rows[0]!) - firstPrediction });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private async solve(problem: object): Promise<Solution> {
    const workerData = createRequire(import.meta.url).resolve('libsvm-js/asm');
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
