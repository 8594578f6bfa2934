import { type AudioTrack, pixelLayout, type StreamFormat } from '@wave-mezzanine/core';

// Just enough of NUT, FFmpeg's own container, to send raw pictures and sound down one pipe. With a pipe for
// each track, FFmpeg could wait on one while the other is full.

const START_CODES = { main: '4e4d7a561f5f04ad', stream: '4e5311405bf2f9db', syncPoint: '4e4be4adeeca4569' };
/** Version 4's flag for a stream that needs no sync point but the first. */
const PIPE_MODE = 2;
const FLAGS_FOLLOW = 4096;
/** A key frame, whose timestamp, stream, size and checksum follow. */
const PACKET_FLAGS = 1 | 8 | 16 | 32 | 64;
const PTS_SHIFT = 7;

/** Seven bits a byte, most significant first. */
function varints(...values: number[]): number[] {
  return values.flatMap((value: number): number[] => {
    const bytes = [value % 128];
    for (let rest = Math.floor(value / 128); rest > 0; rest = Math.floor(rest / 128)) bytes.unshift(128 | (rest % 128));
    return bytes;
  });
}

/** CRC-32 with the generator 0x04C11DB7, unreflected, from zero. */
function withChecksum(bytes: readonly number[]): number[] {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return [...bytes, crc >>> 24, (crc >>> 16) & 255, (crc >>> 8) & 255, crc & 255];
}

function section(startCode: string, body: readonly number[]): number[] {
  return [...Buffer.from(startCode, 'hex'), ...varints(body.length + 4), ...withChecksum(body)];
}

function pictureTag(format: StreamFormat): number[] {
  const { chroma, bitDepth } = pixelLayout(format.pixelFormat);
  if (bitDepth === 8) return [...Buffer.from({ 420: 'I420', 422: 'Y42B', 444: '444P' }[chroma])];
  return [...Buffer.from('Y3'), { 420: 11, 422: 10, 444: 0 }[chroma], bitDepth];
}

/** The video is stream 0 on time base 0. The audio tracks follow it, on time base 1. */
function streamHeader(stream: number, tag: readonly number[], details: readonly number[]): number[] {
  const kind = stream === 0 ? 0 : 1;
  const [maxPtsDistance, decodeDelay, flags, extraDataLength] = [1, 0, 0, 0];
  return section(START_CODES.stream, [
    ...varints(stream, kind, tag.length),
    ...tag,
    ...varints(kind, PTS_SHIFT, maxPtsDistance, decodeDelay, flags, extraDataLength, ...details),
  ]);
}

export function nutHeader(format: StreamFormat): Buffer {
  const { frameRate, sampleRate, audioTracks } = format;
  const [version, minorVersion, maxDistance, elidedHeaders] = [4, 0, 65_536, 0];
  const timeBases = [2, frameRate.denominator, frameRate.numerator, 1, sampleRate];
  // One rule for all 255 packet codes, by six fields: pts, size multiplier, stream, size, reserved, count.
  const packetCodes = [FLAGS_FOLLOW, 6, 0, 1, 0, 0, 0, 255];
  const squarePixels = [1, 1];
  const floatSamples = [...Buffer.from('PFD'), 32];
  return Buffer.from([
    ...Buffer.from('nut/multimedia container\0'),
    ...section(
      START_CODES.main,
      varints(
        version,
        minorVersion,
        1 + audioTracks.length,
        maxDistance,
        ...timeBases,
        ...packetCodes,
        elidedHeaders,
        PIPE_MODE,
      ),
    ),
    ...streamHeader(0, pictureTag(format), [format.width, format.height, ...squarePixels, 0]),
    ...audioTracks.flatMap(({ channels }: AudioTrack, track: number): number[] =>
      streamHeader(1 + track, floatSamples, [sampleRate, 1, channels]),
    ),
    ...section(START_CODES.syncPoint, varints(0, 0)),
  ]);
}

/** Goes before `byteLength` bytes of a stream. `pts` counts frames or samples. */
export function nutPacketHeader(stream: number, pts: number, byteLength: number): Buffer {
  return Buffer.from(withChecksum([0, ...varints(PACKET_FLAGS, stream, pts + 2 ** PTS_SHIFT, byteLength)]));
}
