import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inject } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The built command, which `npm test` builds first. */
export const executable = join(root, 'bin/halfulp.js');

/** The command opens no connection, and extra certificates would double the time that Node takes to start. */
const OFFLINE = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** A user's folder with these files in it, which lasts until the tests end. */
export function workspace(files = {}) {
  const folder = realpathSync(mkdtempSync(join(inject('scratch'), 'user-')));
  const path = (name) => join(folder, name);
  const write = (name, contents) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), contents);
  };
  const exec = (command, words, options = {}) =>
    spawnSync(command, words, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
  /** `line` is split at spaces, unless it is already a list. */
  const halfulp = (line, options = {}) =>
    exec(process.execPath, [executable, ...(Array.isArray(line) ? line : line.split(' '))], {
      env: OFFLINE,
      ...options,
    });
  const json = (line, options = {}) => {
    const outcome = halfulp(Array.isArray(line) ? [...line, '--json'] : `${line} --json`, options);
    return { ...outcome, ...JSON.parse(outcome.stdout) };
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  return { folder, path, write, read: (name) => readFileSync(path(name), 'utf8'), exec, halfulp, json };
}
