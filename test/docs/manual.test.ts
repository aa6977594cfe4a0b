/**
 * Runs the manual. A fenced block with a `title` is a file, and a `console` block is a session whose output must be the
 * real one. After a change that moves a bound, `npm run docs` writes the new output into the pages.
 */

import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { executable, root, workspace } from '../support/command.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), 'utf8');

/** A project in which halfulp and Vitest are installed. */
function project() {
  const space = workspace({ 'package.json': '{ "type": "module" }' });
  mkdirSync(space.path('node_modules/.bin'), { recursive: true });
  const links = {
    'node_modules/halfulp': root,
    'node_modules/.bin/halfulp': executable,
    ...Object.fromEntries(
      ['bin', 'cases', 'node_modules/vitest', 'node_modules/.bin/vitest'].map((name) => [name, join(root, name)]),
    ),
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, space.path(name));
  return space;
}

/** The page with the output that its sessions give today. `echo $?` shows the status of the command before it. */
function replay(text) {
  const { write, exec, path } = project();
  const env = {
    PATH: `${path('node_modules/.bin')}${delimiter}${process.env.PATH}`,
    HOME: process.env.HOME,
    NO_COLOR: '1',
  };
  return text.replace(/^```(\w+)(?: title="(.+?)")?\n(.*?)^```$/gms, (block, language, title, body) => {
    if (title) write(title, body);
    if (language !== 'console') return block;
    const commands = body.split('\n').filter((line) => line.startsWith('$ '));
    let status = 0;
    const session = commands.map((line, i) => {
      if (line === '$ echo $?') return `${line}\n${status}\n`;
      const outcome = exec('sh', ['-c', `exec 2>&1; ${line.slice(2)}`], { env });
      status = outcome.status;
      if (commands[i + 1] !== '$ echo $?') expect(status, `${line}\n${outcome.stdout}`).toBe(0);
      return `${line}\n${outcome.stdout}`;
    });
    return `\`\`\`console\n${session.join('')}\`\`\``;
  });
}

const hasMake = workspace().exec('make', ['--version']).status === 0;

for (const page of PAGES.filter((name) => textOf(name).includes('```console'))) {
  test.skipIf(!hasMake && textOf(page).includes('\n$ make '))(`the sessions of ${page} are real`, async () => {
    await expect(replay(textOf(page))).toMatchFileSnapshot(join(root, page));
  });
}

describe('the manual is whole', () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  test.each(PAGES)('every link of %s leads somewhere', (page) => {
    const prose = textOf(page)
      .replace(/^```.*?^```/gms, '')
      .replace(/`[^`\n]*`/g, '');
    const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(textOf(target)).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  test('the README lists every page', () => {
    expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`](${page})`))).toEqual([]);
  });

  test('every flag of every command is described', () => {
    const { halfulp } = workspace();
    const commands = [...halfulp('--help').stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
    const flags = commands.flatMap((name) => halfulp(`${name} --help`).stdout.match(/(?<=^ {2})--[\w-]+/gm));
    const manual = PAGES.map(textOf).join('\n');
    expect(flags).toContain('--certificates');
    expect(flags.filter((flag) => !new RegExp(`\`${flag}[\` ]`).test(manual))).toEqual([]);
  });
});
