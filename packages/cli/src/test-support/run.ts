import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { main } from '../main.js';

/** A folder that holds these files until the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'q-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

function sink(chunks) {
  return new Writable({
    write(chunk, _encoding, done) {
      chunks.push(Buffer.from(chunk));
      done();
    },
  });
}

/** Runs the command line in this process. */
export async function runQ(args, { cwd = tmpdir(), env = {}, stdin = '', signal = new AbortController().signal } = {}) {
  const [out, err] = [[], []];
  const streams = { stdin: Readable.from([stdin]), stdout: sink(out), stderr: sink(err) };
  const status = await main(args, { cwd, env, signal, holdInterrupt() {}, ...streams });
  const bytes = Buffer.concat(out);
  return {
    status,
    bytes,
    stdout: bytes.toString(),
    stderr: Buffer.concat(err).toString(),
    json() {
      if (status !== 0) throw new Error(`q exited with ${status}: ${this.stderr}`);
      return JSON.parse(this.stdout);
    },
  };
}
