import { Markup, markup } from './markup.js';

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2330; --faint: #5d6778; --rule: #d5dae3; --paper: #fff; --band: #e6edf8;
  --line: #1f5fbf; --good: #17753a; --bad: #c02626; }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e8ef; --faint: #9aa4b5; --rule: #39414f; --paper: #161a21;
  --band: #222e42; --line: #79b0ff; --good: #58c983; --bad: #ff7b72; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 960px;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1rem; color: var(--faint); } h2 { font-size: 1.3rem; } h3 { font-size: 1rem; margin: 1.6rem 0 .4rem; }
section { border-top: 1px solid var(--rule); margin-top: 1.5rem; }
.good { color: var(--good); } .bad { color: var(--bad); } .note, figcaption { color: var(--faint); }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: .2rem 1.6rem .2rem 0; border-bottom: 1px solid var(--rule); white-space: nowrap; }
td:last-child { white-space: normal; } .wide { overflow-x: auto; margin-top: 1.6rem; }
.wide td { white-space: nowrap; }
svg { width: 100%; font-size: 12px; } svg text { fill: var(--faint); } .rule { stroke: var(--rule); }
.band { fill: var(--band); stroke: var(--paper); } .trace { fill: none; stroke: var(--line); stroke-width: 1.5; }
.dot { fill: var(--line); } .mark { fill: var(--bad); }
.series { fill: currentColor; stroke: currentColor; stroke-width: 1.5; } .series polyline { fill: none; }
.series circle { stroke: var(--paper); stroke-width: .75; } .series path { opacity: .55; }
.legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 1.2rem; font-size: 13px; margin: 0; }
.pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr)); gap: 1rem; }
figure { margin: 0; font-size: 13px; } img { width: 100%; display: block; }`;

/** A page that needs nothing but itself, and may load and run nothing. */
export function page(title: string, sections: readonly Markup[]): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${sections}
</body>
</html>
`.source;
}

export function list(lines: readonly string[], className: string = ''): Markup {
  if (lines.length === 0) return markup``;
  return markup`<ul class="${className}">${lines.map((line: string): Markup => markup`<li>${line}</li>`)}</ul>`;
}

export function table(head: readonly string[], rows: readonly (readonly string[])[]): Markup {
  const row = (cells: readonly string[]): Markup =>
    markup`<tr>${cells.map((cell: string): Markup => markup`<td>${cell}</td>`)}</tr>\n`;
  return markup`<table><tr>${head.map((cell: string): Markup => markup`<th>${cell}</th>`)}</tr>\n${rows.map(row)}</table>`;
}
