#!/usr/bin/env node
import { EXIT_INTERRUPTED, main } from './main.js';

const interruption = new AbortController();
let isListening = false;
// A reader such as `head` may stop listening early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.stderr.write(`q: Cannot write the output: ${error.message}\n`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

const status = await main(process.argv.slice(2), {
  cwd: process.cwd(),
  env: process.env,
  get stdin() {
    return process.stdin;
  },
  stdout: process.stdout,
  stderr: process.stderr,
  signal: interruption.signal,
  // The first Ctrl-C lets the run stop cleanly. With the listener gone, a second one ends the process.
  holdInterrupt() {
    if (!isListening) process.once('SIGINT', () => interruption.abort());
    isListening = true;
  },
});
process.exitCode = interruption.signal.aborted ? EXIT_INTERRUPTED : status;
