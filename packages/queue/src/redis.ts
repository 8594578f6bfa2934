import { messageOf, MezzanineError } from '@wave-mezzanine/core';
import type * as Bull from 'bullmq';
import type * as IoRedis from 'ioredis';

export const QUEUE_NAME = 'wave-mezzanine';
const CONNECT_TIMEOUT_MS = 3000;
const RECONNECT_DELAY_MS = 1000;

export interface QueueConnection {
  readonly bull: typeof Bull;
  readonly redis: IoRedis.Redis;
  /** An error about this server that is safe to show. */
  unavailable(reason: unknown): MezzanineError;
}

/** Loaded only here, because they are optional, and a batch on one machine must not need them. */
async function loadLibraries(): Promise<[typeof Bull, typeof IoRedis]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    throw new MezzanineError('QUEUE_UNAVAILABLE', 'A queue needs the optional packages bullmq and ioredis.', {
      remedy: 'Run: npm install bullmq ioredis',
      cause: error,
    });
  }
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

function parseAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A password with / ? or # in it spills into the other parts, so nothing of a doubtful address is shown.
  if (
    url &&
    /^rediss?:$/.test(url.protocol) &&
    url.hostname &&
    /^(\/\d*)?$/.test(url.pathname) &&
    !url.search &&
    !url.hash &&
    [url.username, url.password, url.hostname].every(isDecodable)
  )
    return url;
  throw new MezzanineError(
    'INVALID_OPTION',
    'The queue must be redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS.',
    {
      remedy: 'Percent-encode any of / ? # % in the password.',
    },
  );
}

/** Gives up on `work` after `milliseconds`. */
export async function withDeadline<Result>(work: Promise<Result>, milliseconds: number): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_: unknown, reject: (error: Error) => void): void => {
    timer = setTimeout(reject, milliseconds, new Error(`no answer in ${milliseconds / 1000} s`));
  });
  return Promise.race([work, deadline]).finally((): void => clearTimeout(timer));
}

/** Fails at once where Redis cannot be reached. Once it has been, a lost connection is tried again for ever. */
export async function connect(address: string): Promise<QueueConnection> {
  const url = parseAddress(address);
  const database = Number(url.pathname.slice(1));
  const [bull, { Redis }] = await loadLibraries();
  // With no cause: the client's errors hold the command that failed, which may be AUTH.
  const unavailable = (reason: unknown): MezzanineError => {
    const said = url.password
      ? messageOf(reason).replaceAll(decodeURIComponent(url.password), '***')
      : messageOf(reason);
    return new MezzanineError('QUEUE_UNAVAILABLE', `Cannot use Redis at ${url.host}: ${said}`, {
      remedy: /DB index|SELECT/i.test(said)
        ? `It has no database ${database}. Give the number of one that it has, or leave the number out.`
        : 'Check that it runs, and the address and password in --queue.',
    });
  };
  let connected = false;
  // The client uses TLS only for a scheme in lower case, so it gets the address as parsed and not as typed.
  const redis = new Redis(url.href, {
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    disconnectTimeout: 0,
    maxRetriesPerRequest: null,
    retryStrategy: (): number | null => (connected ? RECONNECT_DELAY_MS : null),
  });
  let cause: unknown;
  redis.on('error', (error: unknown): void => void (cause ??= error));
  try {
    // The client selects the database by itself, but carries on in database 0 where that fails.
    await withDeadline(
      redis.connect().then((): Promise<string> => (database === 0 ? redis.ping() : redis.select(database))),
      CONNECT_TIMEOUT_MS,
    );
  } catch (error) {
    redis.disconnect();
    throw unavailable(cause ?? error);
  }
  connected = true;
  return { bull, redis, unavailable };
}
