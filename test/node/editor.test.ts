/** Drives `halfulp lsp` as an editor does. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node.js';
import { executable, workspace } from '../support/command.js';

const space = workspace({
  'halfulp.config.json': JSON.stringify({ timeLimit: 600, contracts: { 'mean.js': { mean: ['@range a [1, 2]'] } } }),
  'mean.js': 'export const mean = (a) => (a + 2) / 2;',
});
const server = spawn(process.execPath, [executable, 'lsp', '--stdio']);
const client = createMessageConnection(new StreamMessageReader(server.stdout), new StreamMessageWriter(server.stdin));
const published = new Map();

beforeAll(async () => {
  client.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) => published.set(uri, diagnostics));
  client.listen();
  const { capabilities } = await client.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  expect(capabilities).toMatchObject({ hoverProvider: true, codeLensProvider: {} });
});

afterAll(async () => {
  await client.sendRequest('shutdown');
  client.sendNotification('exit');
  expect(await once(server, 'exit')).toEqual([0, null]);
});

function open(name, text) {
  const textDocument = { uri: pathToFileURL(space.path(name)).href };
  client.sendNotification('textDocument/didOpen', {
    textDocument: { ...textDocument, languageId: '', version: 0, text },
  });
  let version = 0;
  const lenses = async () =>
    (await client.sendRequest('textDocument/codeLens', { textDocument })).map(({ range, command }) => [
      range.start.line,
      command.title,
    ]);
  return {
    lenses,
    /** The server answers a request for lenses only when it has published all. */
    findings: () => lenses().then(() => published.get(textDocument.uri)),
    hover: async (line, character) =>
      (await client.sendRequest('textDocument/hover', { textDocument, position: { line, character } }))?.contents.value,
    edit: (changed) =>
      client.sendNotification('textDocument/didChange', {
        textDocument: { ...textDocument, version: ++version },
        contentChanges: [{ text: changed }],
      }),
  };
}

const ROOT = `/** @range x [1, 4] */
export function root(x: number): number {
  const y = x / 3 - 2;
  if (y > 0) return y * 7;
  return Math.sqrt(x);
}
`;

test('findings follow the text, which is never saved', async () => {
  const document = open('root.ts', ROOT.replace('sqrt(x)', 'sqrt(y)'));
  expect(await document.findings()).toMatchObject([{ code: 'invalid', severity: 1, range: { start: { line: 4 } } }]);
  document.edit(ROOT.replace('- 2;', '- ;'));
  expect(await document.findings()).toMatchObject([{ code: 'error', range: { start: { line: 2 } } }]);
  document.edit(ROOT);
  expect(await document.findings()).toEqual([]);
  expect(await document.lenses()).toEqual([[1, 'error <= 1.11023e-16']]);
});

test('a hover gives the range and the error of what it is on', async () => {
  const { hover } = open('hover.ts', ROOT);
  expect(await hover(2, 14)).toBe('this division: within [0.333333, 1.33334], error <= 7.40149e-17');
  expect(await hover(2, 8)).toMatch(/^this subtraction: within \[-1.66667, -0.666666\]/);
  expect(await hover(2, 12)).toBe('this input: within [1, 4], error <= 0');
  expect(await hover(1, 17)).toMatch(/^root .*error <= 1.11023e-16/);
  // No run gets here.
  expect(await hover(3, 22)).toBeUndefined();
});

test('a function with a contract has its bound', async () => {
  expect(await open('mean.js', space.read('mean.js')).lenses()).toEqual([[0, 'error <= 1.11023e-16']]);
});

test('an edit cancels the search under way', async () => {
  const endless = { tolerance: 0, maxBoxes: 1e15, timeLimit: 600, method: 'interval' };
  space.write('slow/halfulp.config.json', JSON.stringify(endless));
  const document = open('slow/f.fp', 'f(x in [1, 2], y in [1, 2], z in [1, 2]) = sin(x * y * z - z * y * x + x - x)');
  const answer = document.lenses();
  expect(await Promise.race([answer, new Promise((resolve) => setTimeout(resolve, 1500, 'busy'))])).toBe('busy');
  document.edit('f() = 1');
  expect(await answer).toEqual([[0, 'error <= 0']]);
});
