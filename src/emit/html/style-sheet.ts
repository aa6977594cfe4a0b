/** Light by default and in print; dark where the screen asks for it. */
export const STYLE_SHEET = `
:root {
  color-scheme: light dark;
  --paper: #fff; --ink: #1b2230; --quiet: #5b6577; --rule: #dde1e8; --panel: #f5f7fa;
  --good: #14692e; --warn: #8a5300; --bad: #b3202c;
  --bound: #1f66c1; --worst: #d6216b; --flip: #f29e0c; --void: #6b6f7a; --heat: 255 140 40;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #12161d; --ink: #e3e7ee; --quiet: #9aa4b5; --rule: #2d3442; --panel: #1a202a;
    --good: #66d48a; --warn: #f0b552; --bad: #ff8c93;
    --bound: #6fb0ff; --worst: #ff5c9d; --void: #7d828f; --heat: 200 95 10;
  }
}
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 68rem; margin: 0 auto; padding: 2rem 1.5rem; background: var(--paper); color: var(--ink);
  font: .94rem/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 1.7rem; }
h2 { margin: 0 0 .8rem; font-size: 1.3rem; overflow-wrap: anywhere; }
h2 .quiet { font-size: .9rem; font-weight: 400; }
h3 { margin: 1.4rem 0 .4rem; font-size: .95rem; break-after: avoid; }
a { color: var(--bound); }
code, .listing { font: .82rem/1.55 ui-monospace, 'DejaVu Sans Mono', Menlo, Consolas, monospace; overflow-wrap: anywhere; }
section, footer { margin-top: 2.2rem; padding-top: 1.4rem; border-top: 1px solid var(--rule); }
.quiet, figcaption, dt, th { color: var(--quiet); }
.good { --tone: var(--good); } .warn { --tone: var(--warn); } .bad { --tone: var(--bad); } .plain { --tone: var(--quiet); }
.badge { padding: .05rem .5rem; border-radius: 1rem; font-size: .8rem; font-weight: 600; white-space: nowrap;
  vertical-align: .08em; color: var(--tone); background: color-mix(in srgb, var(--tone) 13%, transparent); }
.notice { margin: .6rem 0; padding: .45rem .8rem; border-left: 3px solid var(--tone); background: var(--panel); }
.notice strong { color: var(--tone); }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .15rem 1.4rem; align-items: baseline; margin: 0; }
dd { margin: 0; }
.figure { font-size: 1.15rem; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: baseline; }
th { font-weight: 500; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.bar { display: block; min-width: 5.5rem; padding-left: .3rem;
  background: linear-gradient(to right, rgb(var(--heat) / .6) calc(var(--share) * 100%), var(--panel) 0); }
.paths td:nth-child(3) { width: 34%; }
.listing { background: var(--panel); }
.listing tr { background: rgb(var(--heat) / calc(var(--share) * .4)); }
.listing th, .listing td { padding: 0 .6rem; border: 0; white-space: pre-wrap; }
.listing th, .listing .share { width: 1%; text-align: right; white-space: nowrap; }
.listing .warn, .listing .bad { box-shadow: inset 4px 0 var(--tone); }
.listing .after-gap { border-top: 1px dashed var(--quiet); }
mark { border-radius: 2px; color: inherit; font-weight: 700; background: rgb(var(--heat) / .6); }
.bad mark { background: color-mix(in srgb, var(--bad) 30%, transparent); }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 0 2.2rem; }
figure { max-width: 560px; margin: 0; break-inside: avoid; }
figure.wide { max-width: 760px; }
figure svg { display: block; max-width: 100%; height: auto; font-size: 12px; }
figcaption { margin-top: .3rem; font-size: .85rem; }
.key { margin-right: .7rem; color: var(--ink); white-space: nowrap; }
.key i { display: inline-block; width: .8em; height: .8em; margin-right: .35em; }
i.worst { border-radius: 50%; background: var(--worst); }
i.bound { border: 2px solid var(--bound); border-radius: 50%; }
i.flip { background: var(--flip); }
i.blank { border: 1px solid var(--quiet); }
i.void { background: var(--void); }
footer { font-size: .85rem; }
@media print {
  :root { color-scheme: light; font-size: 12px; }
  body { max-width: none; padding: 0; }
  td { overflow-wrap: anywhere; }
  section { break-before: page; margin: 0; border: 0; }
  tr, .notice { break-inside: avoid; }
  .scroll { overflow: visible; }
  .columns { grid-template-columns: 4fr 3fr; }
  a { color: inherit; text-decoration: none; }
}
`;
