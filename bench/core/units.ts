import { InputError, unknownName } from "./errors.ts";

/** Each dimension's units, as multiples of its first. */
const DIMENSIONS: Record<string, Record<string, number>> = {
  "a time": { s: 1, ns: 1e-9, us: 1e-6, ms: 1e-3, min: 60, h: 3600, d: 86400 },
  "a drift": { ppm: 1, ppb: 1e-3, "ns/s": 1e-3, "us/s": 1, "ms/s": 1e3 },
  "a share": { "%": 1 },
  "a level": { dBm: 1 },
  "a loss": { dB: 1 },
  "an angle": { deg: 1, "°": 1, rad: 180 / Math.PI },
  "a rate": { Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9, "/s": 1, "/min": 1 / 60, bpm: 1 / 60 },
  "an acceleration": { g: 1, mg: 1e-3, "m/s^2": 1 / 9.80665, "m/s²": 1 / 9.80665, "m/s2": 1 / 9.80665 },
  "a voltage": { V: 1, mV: 1e-3, uV: 1e-6, kV: 1e3 },
  "a current": { A: 1, mA: 1e-3, uA: 1e-6, nA: 1e-9 },
  "a power": { W: 1, mW: 1e-3, uW: 1e-6 },
  "a charge": { mAh: 1, Ah: 1e3 },
  "a length": { m: 1, cm: 1e-2, mm: 1e-3 },
  "a pressure": { Pa: 1, hPa: 100, kPa: 1e3 },
  "a turn rate": { "deg/s": 1, "°/s": 1 },
  "a turn-rate noise": { "deg/s/rtHz": 1, "°/s/√Hz": 1 },
  "a temperature": { degC: 1, "°C": 1 },
  "an activity count": { "g*s": 1, "mg*s": 1e-3 },
  "a force": { N: 1 },
  "a size": { B: 1, KiB: 1024, MiB: 1024 ** 2, kB: 1e3, MB: 1e6 },
};

const UNITS = new Map(
  Object.entries(DIMENSIONS).flatMap(([dimension, units]) =>
    Object.entries(units).map(([unit, size]) => [unit, { dimension, size }] as const),
  ),
);

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const QUANTITY = /^([+-]?[\d.,]*\d\.?(?:e[+-]?\d+)?) ?(.*)$/i;
const PLUS_MINUS = /^\s*(?:±|\+\/?[-−])\s*(?=[\d.,])/;

/** Reads a plain decimal number. Unlike `Number`, it makes nothing of "", "Infinity" or "0b1". */
export function parseDecimal(text: string): number | undefined {
  // Receivers print mostly whole numbers, and adding up their digits is several times as fast.
  let [whole, digits] = [0, 0];
  for (; digits < text.length && digits < 15; digits++) {
    const digit = text.charCodeAt(digits) - 48;
    if (digit < 0 || digit > 9) break;
    whole = whole * 10 + digit;
  }
  if (digits > 0 && digits === text.length) return whole;
  const value = NUMBER.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** Removes the binary dust that a change of units leaves, as in 250 × 0.001. */
export function tidy(value: number): number {
  return Number(value.toPrecision(15));
}

const PREFIXES: Readonly<Record<string, number>> = {
  p: 1e-12,
  n: 1e-9,
  u: 1e-6,
  m: 1e-3,
  "": 1,
  k: 1e3,
  M: 1e6,
  G: 1e9,
};
const PREFIXED = /^([pnumkMG]?)(V|A|W|Hz|s|F|H|ohm|S|J|Wh|Ah|C|N|Pa|bar|lx|lm|T|K|m)$/;

/** For a unit that no measurement has: the factor between it and the same unit with another SI prefix. */
function prefixFactor(from: string, to: string): number | undefined {
  const [, source = "", sourceBase] = PREFIXED.exec(from) ?? [];
  const [, target = "", targetBase] = PREFIXED.exec(to) ?? [];
  return sourceBase && sourceBase === targetBase
    ? tidy(Number(PREFIXES[source]) / Number(PREFIXES[target]))
    : undefined;
}

function spelling(unit: string): string {
  return unit
    .trim()
    .replace(/[µμ]/g, "u")
    .replace(/[º˚]/, "°")
    .replace(/(?:[\u03a9\u2126]|[Oo]hms?)$/, "ohm")
    .replace(/ ?\/ ?/g, "/");
}

/** What to multiply by to turn a number of `from` into a number of `to`. */
export function factor(from: string, to: string): number {
  const spelled = spelling(from);
  if (spelled === to || spelled === spelling(to)) return 1;
  const target = UNITS.get(spelling(to));
  if (to === "") throw new InputError(`"${from}" is a unit, and this is a plain number`);
  if (!target) {
    const found = prefixFactor(spelled, spelling(to));
    if (found === undefined) throw new InputError(`"${from}" cannot be turned into ${to}`);
    return found;
  }
  const source = UNITS.get(spelled);
  const choices = Object.keys(DIMENSIONS[target.dimension] ?? {});
  if (!source) {
    const said = headingUnit(spelled) ?? WORDS.get(spelled.toLowerCase().replace(/s$/, ""));
    const meant = choices.find((unit) => unit === said);
    throw new InputError(unknownName("unit", from, choices, meant));
  }
  if (source.dimension !== target.dimension) {
    throw new InputError(`"${from}" is ${source.dimension}, and ${target.dimension} is needed: ${choices.join(", ")}`);
  }
  return source.size / target.size;
}

const SPELLED_OUT = /^(?:(m)(?:illi)?|(u)|micro|(n)(?:ano)?)?sec(?:ond)?s?$/;
/** Units as people say them, in the singular. They serve only as hints. */
const WORDS = new Map(
  Object.entries({
    min: "min",
    minute: "min",
    hr: "h",
    hour: "h",
    day: "d",
    percent: "%",
    pct: "%",
    degree: "deg",
    hertz: "Hz",
    volt: "V",
    amp: "A",
    milliamp: "mA",
  }),
);

/** The unit that a column heading means, where letter case is not kept: "MS", "msec" and "DBM" are ms, ms and dBm. */
export function headingUnit(text: string): string | undefined {
  if (UNITS.has(text)) return text;
  const lower = text.toLowerCase().replace(/[µμ]/g, "u").replace(/\s/g, "");
  const seconds = SPELLED_OUT.exec(lower);
  if (seconds) return `${lower.startsWith("micro") ? "u" : (seconds[1] ?? seconds[2] ?? seconds[3] ?? "")}s`;
  return [...UNITS.keys()].find((unit) => unit.toLowerCase() === lower);
}

/** Splits "2,2 %" into 2.2 and "%", taking the signs and spaces that datasheets use. */
export function splitQuantity(text: string): { value: number; unit: string } | undefined {
  const plain = text
    .replace(/[\u200b\u200e\u200f\u2060]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/[−–‐‑]/g, "-")
    .replace(/^([+-]) /, "$1")
    .replace(/^[+-]?\d{1,3}(?: \d{3}(?!\d))+/, (grouped) => grouped.replaceAll(" ", ""));
  const [, digits, unit = ""] = QUANTITY.exec(plain) ?? [];
  if (digits === undefined) return undefined;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const [grouped, decimal] = [digits.replace(",", ""), digits.replace(",", ".")];
    throw new InputError(
      `"${text}" is ambiguous. Write "${`${grouped} ${unit}`.trim()}" or "${`${decimal} ${unit}`.trim()}".`,
    );
  }
  if (/[.,]\d{3}[.,]/.test(digits)) throw new InputError(`write "${text}" with no thousands separators`);
  const value = parseDecimal(digits.replace(",", "."));
  return value === undefined || /^[\d.,]/.test(unit) ? undefined : { value, unit };
}

/** Reads a quantity such as "250ms" as a number of `unit`. The unit "" asks for a plain number. */
export function parseQuantity(text: string | number, unit: string): number {
  if (typeof text === "string" && PLUS_MINUS.test(text)) {
    throw new InputError(`"${text}" is a band, and one value is needed. Only a "within" limit takes ±.`);
  }
  const found = typeof text === "number" ? { value: text, unit: "" } : splitQuantity(text);
  if (!found || !Number.isFinite(found.value)) {
    throw new InputError(`"${text}" is not a ${unit ? `quantity, such as "1 ${unit}"` : "number"}`);
  }
  if (found.unit === "" && unit !== "") {
    const asShare = unit === "%" && found.value > 0 && found.value < 1 ? `"${tidy(100 * found.value)} %", or ` : "";
    throw new InputError(`${text} needs a unit. Did you mean ${asShare}"${text} ${unit}"?`);
  }
  const value = tidy(found.value * factor(found.unit, unit));
  if (!Number.isFinite(value)) throw new InputError(`"${text}" is too large`);
  return value;
}

/** The unit that a quantity or a band is written in: "" for a plain number, and undefined for other text. */
export function unitOf(text: unknown): string | undefined {
  return splitQuantity(String(text).replace(PLUS_MINUS, ""))?.unit;
}

/** Reads the half-width of a band about zero, which a datasheet writes as "±20 ppm". */
export function parseTolerance(text: string | number, unit: string): number {
  if (typeof text === "number") return parseQuantity(text, unit);
  return parseQuantity(text.replace(PLUS_MINUS, ""), unit);
}

/** How to write a limit that was typed as a comparison, such as "> -78 dBm". */
export function comparisonHint(written: string): string | undefined {
  const [, sign = "", value] = /^([<>≤≥±]|\+\/-)=? *([+\-−]?\d.*?) *$/.exec(written.slice(0, 100)) ?? [];
  const key = /[<≤]/.test(sign) ? "max" : /[>≥]/.test(sign) ? "min" : "within";
  return value && `a limit is not written with "${sign}". Did you mean { ${key}: ${value} }?`;
}
