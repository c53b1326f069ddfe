/**
 * Files that some tests in ci/ read from `../shared`, beside the repository. Their licences or their size keep them
 * out of it. A test that asks for an absent file is skipped, and says where the file comes from. With
 * BSNBENCH_REQUIRE_SHARED set, as it is in `.ci/run`, that test fails instead.
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { type TestContext, TestRunner } from "vitest";
import { packageRoot } from "../core/shipped.ts";

/** The source of each folder. `owner/name@commit` is the GitHub repository that the files were taken from. */
const SOURCES: Readonly<Record<string, string>> = {
  "data/activity_dsads":
    "Barshan and Altun, Daily and Sports Activities, doi:10.24432/C5C59F, with each subject's segments joined",
  "data/clock_allan": "the tests of AllanTools, aewallin/allantools@599dc9e",
  "data/clock_pps_mcu": "Wurzinger's log of a board against GPS, chbw/arduino-clock-stability-test@7cf2844",
  "data/clock_xdf": "the clock offsets in clock_resets.xdf, xdf-modules/example-files@76a6be7",
  "data/gait_pdb": "Hausdorff and others, Gait in Parkinson's Disease, doi:10.13026/C24H3N",
  "data/gauge": "AIAG's Measurement Systems Analysis, 4th edition, and the NIST/SEMATECH e-Handbook, 6.3.2.2",
  "data/junit_xsd": "jenkinsci/xunit-plugin@8c515de and windyroad/JUnit-Schema@cfa434d",
  "data/link_sigfox": "SensorLab's SIGFOX 20160916 packets, sensorlab/link-quality-estimation@e2c24b4",
  "data/link_tsch": "the TSCH measurements of Vilgelm and others, tum-lkn/tschdata@d09e909",
  "data/pcap_802154": "the test captures of fsismondi/ttproto@29c130b and secdev/scapy@ac38b27",
  "data/radio_tests": "the maintainers' transcripts of OpenThread and BlueZ",
  "data/rpeaks_gudb": "Howell and Porr's ECG database, doi:10.5525/gla.researchdata.716",
  "data/rpeaks_mitbih": "the MIT-BIH Arrhythmia Database, doi:10.13026/C2F305",
  "data/README.md": "the maintainers' reference answers for the recordings, computed with NumPy and SciPy",
  cases: "the maintainers' unpublished cases",
  examples: "the maintainers' unpublished example files",
  reference: "the maintainers' unpublished notes and transcripts",
};

const ROOT = join(packageRoot, "..", "shared");

/** For a file that makes its list of tests from shared files. One of its tests must still call `sharedPath`. */
export function hasShared(name: string): boolean {
  return existsSync(join(ROOT, name));
}

/** Concurrent tests call this with their own context before `sharedPath`, which cannot tell them apart. */
export function requireShared(name: string, context?: Pick<TestContext, "skip">): void {
  const source = Object.entries(SOURCES).find(([folder]) => `${name}/`.startsWith(`${folder}/`))?.[1];
  if (source === undefined) throw new Error(`bench/testing/shared.ts does not say where ${name} comes from`);
  if (hasShared(name)) return;
  const absence = `needs ../shared/${name}, from ${source}`;
  if (!process.env.BSNBENCH_REQUIRE_SHARED) context?.skip(absence);
  throw new Error(absence);
}

/** Call it inside a test, and not while tests are being listed, so that only that test is skipped. */
export function sharedPath(...parts: string[]): string {
  requireShared(parts.join("/"), TestRunner.getCurrentTest()?.context);
  return join(ROOT, ...parts);
}

export function sharedText(name: string): string {
  const bytes = readFileSync(sharedPath("data", name));
  return (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
}

export function sharedLines(name: string): string[] {
  return sharedText(name).trimEnd().split(/\r?\n/);
}
