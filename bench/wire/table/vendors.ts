/** The headings and unit spellings of sensor vendors' exports. To read another export, add it here. */

export interface VendorColumn {
  /** Matches a heading's name, less its unit. An `axis` group takes the place of "*" in `field`. */
  readonly name: RegExp;
  readonly field: string;
  /** The unit that the vendor uses, where the heading gives none. */
  readonly unit?: string;
  /** The width at which the raw value wraps. */
  readonly bits?: number;
}

export interface Vendor {
  readonly name: string;
  /** The export is known by a heading that matches this. */
  readonly mark: RegExp;
  /** Where several could give a field, the first is taken. A column whose unit does not fit its field is passed over. */
  readonly columns: readonly VendorColumn[];
}

export const VENDORS: readonly Vendor[] = [
  {
    name: "Shimmer",
    mark: /_(?:Timestamp|Accel|Gyro)\w*_CAL\b/i,
    columns: [
      { name: /_Timestamp(?:Sync)?(?:_Unix|_FormattedUnix)?_CAL$/i, field: "time", unit: "ms" },
      { name: /_Accel_LN_(?<axis>[xyz])_CAL$/i, field: "*", unit: "m/s^2" },
      { name: /_Accel_(?:WR_)?(?<axis>[xyz])_CAL$/i, field: "*", unit: "m/s^2" },
      { name: /_Gyro_(?<axis>[xyz])_CAL$/i, field: "g*", unit: "deg/s" },
    ],
  },
  {
    name: "MetaWear",
    mark: /^[xyz]-axis\b/i,
    columns: [
      { name: /^epoch?$/i, field: "time", unit: "ms" },
      { name: /^elapsed$/i, field: "time", unit: "s" },
      { name: /^(?<axis>[xyz])-axis$/i, field: "*" },
      { name: /^(?<axis>[xyz])-axis$/i, field: "g*" },
    ],
  },
  {
    name: "Xsens DOT",
    mark: /^SampleTimeFine\b/i,
    columns: [
      { name: /^PacketCounter$/i, field: "seq" },
      { name: /^SampleTimeFine$/i, field: "time", unit: "us", bits: 32 },
      { name: /^Acc_(?<axis>[xyz])$/i, field: "*", unit: "m/s^2" },
      { name: /^Gyr_(?<axis>[xyz])$/i, field: "g*", unit: "deg/s" },
    ],
  },
  {
    name: "Polar",
    mark: /^Phone timestamp\b/i,
    columns: [
      { name: /^Phone timestamp$/i, field: "master" },
      { name: /^sensor timestamp$/i, field: "local", unit: "ns" },
      { name: /^sensor timestamp$/i, field: "time", unit: "ns" },
      { name: /^Phone timestamp$/i, field: "time" },
      { name: /^RR-interval$/i, field: "rr", unit: "ms" },
      { name: /^(?<axis>[xyz])$/i, field: "*" },
      { name: /^(?<axis>[xyz])$/i, field: "g*" },
    ],
  },
  {
    name: "Movesense",
    mark: /^(?:Acc|Gyro)[xyz]\b/i,
    columns: [
      { name: /^Timestamp$/i, field: "time", unit: "ms", bits: 32 },
      { name: /^Acc(?<axis>[xyz])$/i, field: "*", unit: "m/s^2" },
      { name: /^Gyro(?<axis>[xyz])$/i, field: "g*", unit: "deg/s" },
    ],
  },
  {
    name: "PPK2",
    mark: /^Current\(uA\)$/,
    columns: [{ name: /^Timestamp$/i, field: "time", unit: "ms" }],
  },
];

export const UNIT_SPELLINGS: Readonly<Record<string, string>> = {
  "m/(s^2)": "m/s^2",
  "m/s/s": "m/s^2",
  "m s^-2": "m/s^2",
  dps: "deg/s",
  "deg/sec": "deg/s",
  "degrees/s": "deg/s",
  msecs: "ms",
};
