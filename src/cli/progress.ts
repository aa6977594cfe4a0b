/** One line on a terminal that shows how far long work has got. A pipe gets none. */

import { printable } from '../emit/text/style.js';
import type { Progress } from '../library/options.js';
import { isTerminal } from './terminal.js';

const QUIET_MS = 500;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

export class ProgressLine {
  private due = performance.now() + QUIET_MS;
  private isDrawn = false;

  show({ function: name, boxes, done, total }: Progress): void {
    if (performance.now() < this.due) return;
    this.due = performance.now() + REDRAW_MS;
    if (!isTerminal('stderr')) return;
    const line = `[${done}/${total}] ${printable(name)}: ${boxes.toLocaleString('en-US')} boxes`;
    process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.isDrawn = true;
  }

  clear(): void {
    if (this.isDrawn) process.stderr.write(ERASE_LINE);
    this.isDrawn = false;
  }
}
