// Encoder adapters for graphics cards. NOT RUN ON HARDWARE: the tests check only the commands that they build.
// Copy the one that you need, and give it as the codec: encode(clip, 'out.mp4', { codec: vaapi }).
import { isHdr } from 'wave-mezzanine';

/** @type {import('wave-mezzanine').EncoderAdapter} Intel and AMD on Linux. The frames are uploaded to the device. */
export const vaapi = {
  name: 'H.265',
  encoder: 'hevc_vaapi',
  pixelFormats: ['nv12', 'p010le'],
  inputArguments: ['-vaapi_device', '/dev/dri/renderD128'],
  filters: ['hwupload'],
  videoArguments(format, profile) {
    if (profile === 'lossless') throw new Error('it has no lossless mode.');
    return ['-qp', '10', '-tag:v', 'hvc1'];
  },
};

/** @type {import('wave-mezzanine').EncoderAdapter} NVIDIA. It takes the frames from ordinary memory. */
export const nvenc = {
  name: 'H.264',
  encoder: 'h264_nvenc',
  pixelFormats: ['nv12'],
  videoArguments(format, profile) {
    if (isHdr(format.colour)) throw new Error('HDR needs 10 bits.');
    return profile === 'lossless' ? ['-tune', 'lossless'] : ['-rc', 'constqp', '-qp', '8'];
  },
};
