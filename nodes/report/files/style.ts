// n8n's preview keeps only plain elements and their styles, so the charts are boxes and not SVG.
import { markup, Markup } from './markup';

const CSS = `
* { box-sizing: border-box; margin: 0; padding: 0 }
body { background: #f3f4f1 }
.report { max-width: 920px; margin: 0 auto; padding: 40px 24px; color: #1b2623;
	font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", sans-serif;
	overflow-wrap: anywhere; print-color-adjust: exact; -webkit-print-color-adjust: exact }
.good { --ink: #17694f; --fill: #25936f; --wash: #e2f3ec }
.open { --ink: #255c9e; --fill: #6ba3e3; --wash: #e5effb }
.doubt { --ink: #82560a; --fill: #eeb33d; --wash: #fcf1d8 }
.bad { --ink: #a93226; --fill: #dd5f4f; --wash: #fce8e4 }
.quiet { --ink: #535f5b; --fill: #aeb7b3; --wash: #edf0ee }
.kind { color: #17694f; font-size: 12px; font-weight: 700; letter-spacing: .12em; text-transform: uppercase }
h1 { margin: 4px 0; font-size: 34px; line-height: 1.15; letter-spacing: -.02em }
h2 { margin-bottom: 14px; font-size: 17px; break-after: avoid }
h3 { font-size: 15px }
small, .note, footer { color: #5d6965; font-size: 13px }
.notice { margin-top: 18px; padding: 11px 16px; border-radius: 10px; background: var(--wash); color: var(--ink); font-weight: 500 }
.tiles { display: grid; grid-template-columns: repeat(4, 1fr); gap: 12px; margin: 20px 0 12px }
.tile, section { border: 1px solid #e0e4e0; border-radius: 14px; background: #fff }
.tile { padding: 16px 18px }
.tile b { display: block; overflow-wrap: normal; font-size: 28px; line-height: 1.25; letter-spacing: -.02em }
.tile b span { font-size: 14px; font-weight: 600; letter-spacing: 0; white-space: nowrap }
.tile small { display: block }
.tile.money { border-color: #14372e; background: #14372e; color: #fff }
.tile.money small { color: #b4d6c9 }
section { margin-bottom: 12px; padding: 20px 22px }
.stack { display: flex; gap: 2px; height: 26px; margin-bottom: 10px; border-radius: 8px; overflow: hidden }
.stack div { min-width: 4px; background: var(--fill) }
table { width: 100%; border-collapse: collapse }
th, td { padding: 7px 0; text-align: left; font-weight: 400 }
.legend tr + tr { border-top: 1px solid #edf0ee }
.legend th b { display: inline-block; min-width: 130px; font-weight: 600 }
.dot { display: inline-block; width: 10px; height: 10px; margin-right: 9px; border-radius: 3px; background: var(--fill) }
.figure { width: 72px; padding-left: 10px; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.lengths th { width: 110px; padding-right: 8px }
.bar { min-width: 3px; height: 12px; border-radius: 4px; background: #47786a }
.lengths + .note { margin-top: 8px }
.cause { margin-top: 16px; padding-left: 14px; border-left: 3px solid var(--fill) }
.cause .head { display: flex; gap: 12px; justify-content: space-between; align-items: baseline }
.pill { padding: 1px 10px; border-radius: 99px; background: var(--wash); color: var(--ink); font-size: 13px; font-weight: 600; white-space: nowrap }
.cause .note { margin-top: 3px }
.names { margin-top: 6px; padding-left: 20px; columns: 280px }
.texts { display: grid; grid-template-columns: 1fr 1fr; gap: 16px 20px }
.bubble { width: fit-content; margin-bottom: 4px; padding: 10px 14px; border-radius: 16px 16px 16px 4px; background: var(--wash); white-space: pre-wrap; unicode-bidi: plaintext; overflow: hidden }
.warnings { border-color: var(--fill); background: var(--wash); color: var(--ink) }
.warnings ul { padding-left: 20px }
.inbox { max-width: 640px }
.inbox header { margin-bottom: 18px }
.inbox h2 { margin: 0; unicode-bidi: plaintext }
.inbox figure { margin-top: 12px; margin-right: 12% }
.inbox figure.quiet { margin: 12px 0 0 12%; text-align: right }
.inbox .quiet .bubble { margin-left: auto; border-radius: 16px 16px 4px 16px; text-align: start }
footer { padding: 8px 4px }
.tile, .cause, figure, tr, .whole { break-inside: avoid }
@media screen and (max-width: 720px) {
	.report { padding: 24px 12px }
	h1 { font-size: 26px }
	.tiles { grid-template-columns: 1fr 1fr }
	.tile, section { padding: 14px }
	.tile b { font-size: 23px }
	.texts { grid-template-columns: 1fr }
	.legend small { display: block; margin-left: 19px }
	.figure { width: 56px }
}
@page { margin: 14mm }
@media print {
	body { background: none }
	.report { padding: 0; font-size: 13px }
	h1 { font-size: 26px }
	.tile { padding: 12px 14px }
	.tile b { font-size: 21px }
	section { padding: 14px 16px; box-decoration-break: clone }
	small, .note, footer, .pill { font-size: 11px }
	th, td { padding: 4px 0 }
}`;

const STYLE = new Markup(CSS.replace(/\n\t*/g, ' '));

/** One page that needs no other file, and runs no script. */
export function htmlPage(title: string, body: Markup, classes = 'report'): string {
	return markup`<!doctype html><html lang="en"><head>
		<meta charset="utf-8">
		<meta name="viewport" content="width=device-width, initial-scale=1">
		<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
		<title>${title}</title>
		<style>${STYLE}</style>
	</head><body><main class="${classes}">${body}</main></body></html>`.source;
}
