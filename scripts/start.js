import './ensure-built.js';

// npm runs scripts in the project's folder, but paths are typed for the user's.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push('demo');
await import('../bin/mezzanine.js');
