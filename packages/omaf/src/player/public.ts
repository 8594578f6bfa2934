export { type OmafPlayer, playOmaf, type PlayOmafOptions } from './play.js';
