export const COLOURS = {
  ink: "#1c2430",
  faint: "#5b6675",
  rule: "#d9dee5",
  pass: "#17753c",
  fail: "#c22126",
  doubt: "#f2b705",
  error: "#73309b",
} as const;

/** Shared by the report and the station. A verdict's class sets `--tone`, and `--on` for the text upon it. */
export const STYLE = `
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { margin: 0; font: 14px/1.45 system-ui, sans-serif; color: ${COLOURS.ink}; background: #fff }
main { max-width: 1120px; margin: 0 auto; padding: 16px 24px 48px; overflow-wrap: break-word }
h1 { font-size: 24px; margin: 8px 0 12px }
h2 { font-size: 18px; margin: 32px 0 8px; padding-bottom: 4px; border-bottom: 2px solid; break-after: avoid }
p { margin: 6px 0 }
a { color: #1a5fb4 }
code { font: 12px ui-monospace, monospace; overflow-wrap: anywhere }
small, .faint, dt, th, summary { color: ${COLOURS.faint} }
small { display: block; font-size: 12px; font-weight: 400 }
table { width: 100%; margin: 8px 0; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 4px 12px 4px 0; text-align: left; vertical-align: top; border-bottom: 1px solid ${COLOURS.rule} }
th { font-size: 12px; font-weight: 600 }
.boards th { white-space: nowrap }
.boards th:first-child { width: 96px }
tr, figure, dl div { break-inside: avoid }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(200px, 1fr)); gap: 8px 24px; margin: 16px 0 }
dt { font-size: 12px }
dd { margin: 0 }
summary { cursor: pointer }
.pass { --tone: ${COLOURS.pass}; --on: #fff }
.fail { --tone: ${COLOURS.fail}; --on: #fff }
.marginal { --tone: #c5d92d; --on: #000 }
.inconclusive { --tone: ${COLOURS.doubt}; --on: #000 }
.error, .aborted { --tone: ${COLOURS.error}; --on: #fff }
.info, .skipped, .not-run, .not-tested, .waived { --tone: #e4e8ed; --on: ${COLOURS.ink} }
.badge, .verdict { background: var(--tone); color: var(--on) }
.badge { padding: 2px 7px; border-radius: 3px; font-size: 11px; font-weight: 700; white-space: nowrap }
.verdict { padding: 12px 20px; border-radius: 6px; font-size: 16px }
.verdict strong { display: block; font-size: 36px; line-height: 1.2 }
.warning { margin: 8px 0; padding: 8px 12px; border-left: 5px solid ${COLOURS.doubt}; background: #fff6d9; white-space: pre-line }
.warning.danger { border-color: ${COLOURS.fail}; background: #fde7e7; font-weight: 600 }
.virtual { position: sticky; top: 0; z-index: 1; padding: 6px; text-align: center; font-weight: 700; color: #fff;
  background: repeating-linear-gradient(135deg, #075f73 0 16px, #0b7288 16px 32px) }
.measurements { table-layout: fixed }
.measurements th:nth-child(1) { width: 132px }
.measurements th:nth-child(2) { width: 10% }
.measurements th:nth-child(4) { width: 21% }
.measurements th:nth-child(5) { width: 12% }
.measurements th:nth-child(6) { width: 16% }
.measurements th:nth-child(7) { width: 7% }
.gauge { display: block; width: 100%; height: 18px }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(320px, 1fr)); gap: 12px 24px; margin-top: 12px }
@media (min-width: 900px) { .plots { grid-template-columns: 1fr 1fr } }
figure { margin: 0 }
figcaption { font-weight: 600 }
figcaption span { font-weight: 400 }
figure svg { display: block; width: 100%; height: auto }
.watermark { display: none }
@page { margin: 14mm 12mm; @bottom-right { content: counter(page) " / " counter(pages); font: 9px sans-serif } }
@media print {
  body { font-size: 11px }
  main { padding: 0 }
  small, th, dt, code { font-size: 9px }
  .badge { font-size: 8px }
  .measurements { font-size: 9.5px }
  .measurements th:nth-child(1) { width: 96px }
  dl { grid-template-columns: repeat(4, 1fr) }
  .virtual { position: static }
  .watermark { display: block; position: fixed; top: 40%; width: 100%; text-align: center; font-size: 130px;
    font-weight: 700; color: rgb(7 95 115 / 13%); transform: rotate(-30deg) }
}`;

/** The report's top is kept low, so that a qualification's requirements all fit on a laptop's first screen. */
export const REPORT_STYLE = `
.report { padding-top: 4px }
.report h1 { margin: 4px 0 6px; font-size: 20px }
h1 span { font-size: 13px; font-weight: 400 }
.verdict { padding: 6px 16px }
.verdict strong { display: inline; margin-right: 16px; font-size: 26px; vertical-align: -2px }
.verdict p { margin: 0 }
.warning { margin: 4px 0; padding: 2px 12px }
.requirements { margin-top: 4px; font-size: 13px; line-height: 19px }
.requirements th, .requirements td { padding: 1px; vertical-align: middle }
.requirements thead th { vertical-align: bottom; line-height: 1.2; color: inherit; font-size: 13px }
.requirements td, .requirements [scope=col] { width: 104px; text-align: center; overflow-wrap: anywhere }
.requirements [scope=row] { width: auto; max-width: 0; min-width: 200px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
  color: inherit; font-size: 13px; font-weight: 400 }
.requirements [scope=row] b { display: inline-block; min-width: 56px }
.requirements a { display: block; border-radius: 3px; background: var(--tone); color: var(--on); font-size: 11px; font-weight: 700; text-decoration: none }
.requirements .pass { --tone: #dcf0e2; --on: #11582d }
.narrow td, .narrow [scope=col] { width: 30px }
.narrow [scope=col] span { display: inline-block; max-height: 120px; writing-mode: sideways-lr; text-align: left }
.narrow [scope=col] small { display: inline; margin-inline-start: 6px }
.test { padding: 6px 0; border-bottom: 1px solid ${COLOURS.rule} }
.test[open] { padding-bottom: 24px }
h3 { display: inline; margin-right: 4px; font-size: 16px; color: ${COLOURS.ink} }
[id] { scroll-margin-top: 160px }
tr:has(:target) { background: #e3effd }
.printing { margin-top: 24px; color: ${COLOURS.faint} }
.records { display: none }
@media print {
  .report, .printing, body:not(:has(#print-all:checked)) .virtual { display: none }
  .records, .report:has(#print-all:checked) { display: block }
  .report:has(#print-all:checked) + .records { display: none }
  .record { font-size: 10px; line-height: 1.35; overflow-wrap: anywhere }
  .record + .record { break-before: page }
  .record h1 { margin: 0 0 6px; font-size: 16px }
  .record dl { margin: 8px 0; gap: 2px 16px }
  .record table { table-layout: fixed }
  .record td { padding: 1px 8px 1px 0 }
  .record th:nth-child(1) { width: 94px }
  .record th:nth-child(2) { width: 27% }
  .record th:nth-child(4) { width: 48px }
  .record td div { display: flex; gap: 6px; white-space: nowrap }
  .record td div span { overflow: hidden; text-overflow: ellipsis }
  .record i { font-style: normal; color: ${COLOURS.faint} }
  .record .verdict { font-size: 14px }
  .record .verdict p { font-size: 10px }
  .record .badge { padding: 1px 5px }
  .record footer { font-size: 8px; color: ${COLOURS.faint} }
}`;
