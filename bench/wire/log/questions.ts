/** Looks at a file's first records for a wrong unit, sign or order. A board must not be judged on such a misreading. */
import { groupBy } from "../../core/collections.ts";
import type { AnyRecord } from "../../core/records.ts";
import type { Question } from "./summary.ts";

/** A worn sensor feels about 1 g for most of the time. */
const [LEAST_G, MOST_G] = [0.2, 6];
const UPRIGHT = ["standing", "walking", "running"];
const UPRIGHT_G = 0.5;
/** No oscillator that runs at all is this many times too fast or too slow, and the nearest wrong unit is 10 times. */
const MAX_PACE = 8;
/** Times that step back by this much, in more than this share of the rows, are out of order and not just late. */
const [BACK_S, MAX_BACK] = [1, 0.25];
const MIN_RECORDS = 5;

type Records = readonly AnyRecord[];

interface Suspicion {
  readonly kind: string;
  readonly fields: readonly string[];
  /** What one node's records show, if they show it. */
  sign(records: Records): string | undefined;
  readonly table: string;
  readonly profile: string;
}

const numbers = (records: Records, field: string): number[] =>
  records.map((record) => record[field]).filter((value) => typeof value === "number");
const steps = (values: readonly number[]): number[] => values.slice(1).map((value, i) => value - (values[i] as number));
const shown = (value: number): number => Number(value.toPrecision(3));

function median(values: readonly number[]): number {
  return values.length < MIN_RECORDS - 1
    ? Number.NaN
    : (values.toSorted((a, b) => a - b)[values.length >> 1] as number);
}

/** Says how fast one count of seconds runs against another, if no clock could. A clock that stands still has failed. */
function oddPace(name: string, own: readonly number[], other: readonly number[]): string | undefined {
  const others = steps(other);
  const pace = own.length === other.length ? median(steps(own).map((step, i) => step / (others[i] as number))) : 1;
  const isOdd = Number.isFinite(pace) && pace > 0 && (pace > MAX_PACE || pace < 1 / MAX_PACE);
  return isOdd ? `${name} moves by ${shown(pace)} s in each second. Is it in another unit?` : undefined;
}

/** Whether numbers stand as a spreadsheet sorts text: 1, 10, 100, 2. */
function isSortedAsText(values: readonly number[]): boolean {
  const texts = values.map((value) => `${Math.trunc(value)}.`);
  const falls = values.filter((value, i) => value >= 1 && value < (values[i - 1] ?? 0) / 2);
  return falls.length > 1 && texts.every((text, i) => text >= (texts[i - 1] ?? ""));
}

const clockUnit = (field: string): Suspicion => ({
  kind: "sync",
  fields: [field],
  sign: (records) => oddPace(`against master, ${field}`, numbers(records, field), numbers(records, "master")),
  table: `Give each column's unit, as in --column '${field} [ms]=${field}'.`,
  profile: 'Give each field its unit, as in "scale: 1 ms".',
});

const SUSPICIONS: readonly Suspicion[] = [
  {
    kind: "accel",
    fields: ["x", "y", "z"],
    sign(records) {
      const size = median(records.map(({ x = 0, y = 0, z }) => Math.hypot(Number(x), Number(y), Number(z))));
      const isSmall = size > 0 && size < LEAST_G && records.every(({ x, y }) => x !== undefined && y !== undefined);
      const unit = isSmall ? "another unit" : size < 50 ? "m/s^2" : "mg, or in raw counts";
      return size > MOST_G || isSmall
        ? `the acceleration is mostly about ${shown(size)} g. Is it in ${unit}?`
        : undefined;
    },
    table: "Give each axis its unit, as in --column 'z [mg]=z'.",
    profile: 'Give each axis its unit, as in "scale: 1 mg".',
  },
  {
    kind: "accel",
    fields: ["z"],
    sign(records) {
      const upright = records.filter((record) => UPRIGHT.includes(String(record.label ?? record.class)));
      const z = median(numbers(upright, "z"));
      return z > UPRIGHT_G && z <= MOST_G
        ? `z is about +${shown(z)} g while the wearer is upright, and upright is -1 g here. Has z the opposite sign?`
        : undefined;
    },
    table: "To turn it over, add --column z=-z.",
    profile: 'To turn it over, give z a negative "scale".',
  },
  clockUnit("local"),
  clockUnit("adjusted"),
  {
    kind: "packet",
    fields: ["rssi"],
    sign(records) {
      // 127 means "not available".
      const level = median(numbers(records, "rssi").filter((value) => value !== 127));
      return level > 0 ? `rssi is mostly about +${shown(level)} dBm. Has it lost its sign, or its offset?` : undefined;
    },
    table: "To turn it over, add --column rssi=-rssi. For a capture, see --fcs.",
    profile: 'Give it a signed "type", a negative "scale" or an "offset".',
  },
  {
    kind: "packet",
    fields: ["seq", "time"],
    sign(records) {
      const [times, seqs] = [numbers(records, "time"), numbers(records, "seq")];
      const back = steps(times).filter((step) => step < -BACK_S).length;
      const isText = isSortedAsText(seqs) || isSortedAsText(times);
      if (!isText && back <= Math.max(MIN_RECORDS, MAX_BACK * times.length)) return undefined;
      return `${times.length > 0 ? "time" : "seq"} runs backwards again and again. Were the rows sorted${isText ? " as text" : ""}?`;
    },
    table: "Put them in the order in which they arrived.",
    profile: "Put them in the order in which they arrived.",
  },
  {
    kind: "packet",
    fields: ["seq", "time"],
    sign(records) {
      // Stamps may come in bunches, so only a time that is too fast is a sign.
      const dueS = numbers(records, "seq").map((seq) => seq / (records[0]?.layout.rateHz ?? Number.NaN));
      const times = numbers(records, "time");
      return median(steps(times)) > median(steps(dueS)) ? oddPace("at the given rate, time", times, dueS) : undefined;
    },
    table: "Check --rate, or give the unit, as in --column 'time [ms]=time'.",
    profile: 'Check the rate, or give the unit, as in "scale: 1 ms".',
  },
];

/** A misreading shows on every node. What only some of them show is their own fault. */
export function questionsAbout(sample: Records, hasProfile: boolean): Question[] {
  return SUSPICIONS.flatMap(({ kind, fields, sign, table, profile }) => {
    const own = sample.filter((record) => record.layout.kind === kind);
    const nodes = [...groupBy(own, (record) => record.node).values()].filter(({ length }) => length >= MIN_RECORDS);
    const [first, ...others] = nodes;
    const text = first && sign(first);
    if (text === undefined || others.some((records) => sign(records) === undefined)) return [];
    return { kind, fields, text: `${text} ${hasProfile ? profile : table}` };
  });
}
