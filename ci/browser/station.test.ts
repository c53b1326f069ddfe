/** The built program's station and reports in a real Chromium, worked by the keyboard alone. */

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { loadRig } from "../../bench/app/load.ts";
import { simulate } from "../../bench/app/simulate.ts";
import { locate } from "../../bench/core/shipped.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { resultIn } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { serve, servedRigText } from "../../bench/virtual/serve.ts";
import { launchChromium } from "./chromium.ts";

const PATIENCE_MS = 90_000;
const MARKUP = `<b id="x">"it's"</b>`;
const LIT = `name: Lamp and link
tests:
  - name: Lamp
    steps: [{ power: on }, { prompt: { text: Is the lamp lit?, check: true } }, { record: 10 s }]
    expect: { link.per: { max: 10 % } }
`;
const ENDLESS = `name: Soak
tests:
  - name: Soak
    steps: [{ attenuation: 0 dB }, { power: on }, { record: 24 h }]
    expect: { link.per: { max: 10 % } }
`;

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

async function newPage(): Promise<Page> {
  const page = await browser.newPage();
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error)).setDefaultTimeout(PATIENCE_MS);
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  return page;
}

async function openStation(cwd: string, args: string[]) {
  const station = bsnbench(["station", "--port", "0", "--db", "history.sqlite", ...args], { cwd });
  const page = await newPage();
  onTestFinished(async () => void (station.kill() && (await station)));
  const url = await new Promise<string>((resolve, reject) => {
    station.stdout.on("data", (text) => /http:\S+\//.exec(String(text))?.map(resolve));
    station.then(({ stderr }) => reject(new Error(stderr)));
  });
  await page.goto(url);
  const shows = (selector: string, text: string | RegExp) =>
    page.locator(selector, { hasText: text }).first().waitFor();
  /** As a scanner does: keys to wherever the focus is, and then Enter. */
  const type = (text: string) => page.keyboard.type(`${text}\n`);
  return { station, page, url, shows, type };
}

/** A virtual rig on ptys and loopback TCP, which this process can look into. */
async function serveRig(name: string) {
  const { rig } = await loadRig(name);
  const simulation = await simulate(rig);
  const served = await serve(simulation);
  onTestFinished(() => served.close());
  return { simulation, rigText: servedRigText(rig, served) };
}

test("scan, prompt, verdict and next board, with text that stays text all the way into the history", async () => {
  const cwd = scratch({ "lit.suite.yaml": LIT });
  const args = ["lit.suite.yaml", "--rig", "virtual/console", "--serial-pattern", "\\d{5}|<.*"];
  const { page, url, shows, type } = await openStation(cwd, args);
  await page.keyboard.press("Shift+Tab");
  await type("=1+1 <i>&");
  await type("417");
  await shows("#notice", '"417" does not match');

  await type("00417");
  await shows("#question", "Is the lamp lit?");
  await page.reload();
  await shows("#question", "Is the lamp lit?");
  await type("00418");
  await shows("#notice", "looks like a scan");
  await type("y");
  await shows("#banner .pass", /PASS \(virtual\).*SN 00417/);

  await type(MARKUP);
  await shows("#question", "Is the lamp lit?");
  expect(await page.locator("#banner").innerText()).not.toContain("PASS");
  await type("no");
  await shows("#banner .fail", `SN ${MARKUP}`);
  await shows("#detail", "the operator answered no");

  const hasMarkup = async (): Promise<boolean> => (await page.locator("#x, main i").count()) > 0;
  expect(await hasMarkup()).toBe(false);
  for (const [link, text] of [
    ["Open the full report", MARKUP],
    ["History", MARKUP],
    ["Lots", "=1+1 <i>&"],
  ]) {
    await page.goto(url);
    await page.getByRole("link", { name: link }).press("Enter");
    await shows("table", text);
    expect(await hasMarkup()).toBe(false);
  }
  await page.getByRole("link", { name: "=1+1 <i>&" }).press("Enter");
  await shows(".yields", /First-pass yield50 %/);
  await page.goto(`${url}history?serial=00417`);
  expect(await page.locator("tbody td:nth-child(2)").allInnerTexts()).toEqual(["00417"]);
});

test("a reload in a run loses nothing, and Escape leaves a rig on real ports safe", async () => {
  const { simulation, rigText } = await serveRig("virtual/console");
  const cwd = scratch({ "soak.suite.yaml": ENDLESS, "served.rig.yaml": rigText });
  const { station, page, shows, type } = await openStation(cwd, ["soak.suite.yaml", "--rig", "served.rig.yaml"]);
  const [board] = simulation.world.boards;
  const attenuator = simulation.devices.get("attenuator").device;
  const attenuation = (): string => {
    let reply = "";
    attenuator((bytes) => (reply += Buffer.from(bytes)))(Buffer.from(":ATT?\r\n"));
    return reply.trim();
  };
  const isSafe = () => expect([board.powered, attenuation()]).toEqual([false, "95.00"]);

  await type("00417");
  await shows("#detail figure", "Signal strength");
  await page.reload();
  await shows("#banner", /TESTING.*SN 00417/);
  await shows("#detail figure", "Signal strength");
  await type("00418");
  await shows("#notice", '"00418" was ignored');
  expect([board.powered, attenuation()]).toEqual([true, "0.00"]);
  await page.keyboard.press("Escape");
  await shows("#banner", "ABORTED");
  await vi.waitFor(isSafe, PATIENCE_MS);

  await type("00419");
  await vi.waitFor(() => expect(board.powered).toBe(true), PATIENCE_MS);
  station.kill("SIGTERM");
  expect((await station).exitCode).toBe(143);
  await vi.waitFor(isSafe, PATIENCE_MS);
  await page.locator("#offline").waitFor();
  expect(readdirSync(join(cwd, "bsnbench-runs"))).toHaveLength(2);
});

test("a scan that differs from the board's own serial number ends the run with no verdict", async () => {
  const { rigText } = await serveRig("virtual/ipanema");
  const { shows, type } = await openStation(scratch({ "served.rig.yaml": rigText }), ["--rig", "served.rig.yaml"]);
  await type("V1\nV3\nV2\nV4");
  await shows("#banner .error", /RIG ERROR.*chest was entered as serial number "V3", and says that it is "V2"/);
});

test("a tray of 20 is scanned at speed across a reload, and its lot yields 90 % with the oscillator on top", async () => {
  const { page, url, shows, type } = await openStation(scratch(), [
    ...["ipanema/inspection", "--rig", "virtual/ipanema-lot", "--lot", "L7", "--speed", "1000"],
  ]);
  const serials = Array.from({ length: 20 }, (_, index) => `00${401 + index}`);
  await type([...serials.slice(0, 10), "wrong"].join("\n"));
  await page.keyboard.press("Escape");
  await shows(".tray", /00410b11SCAN/);
  await page.keyboard.type("004");
  await page.reload();
  await type(["11", ...serials.slice(11)].join("\n"));
  await shows("#banner", "18 pass, 2 fail");
  const failed = await page.locator(".boards tr:has(.fail) td:nth-child(3)").allInnerTexts();
  expect(failed).toEqual(["00407", "00417"]);
  await page.goto(`${url}lot?name=L7`);
  await shows(".yields", /First-pass yield90 %/);
  expect(await page.locator(".causes tbody tr").first().innerText()).toMatch(
    /^Oscillator\s+Oscillator error clock\.drift\s+2/,
  );
});

test("a lot of 10 goes through a tray of 4, with a bad board, a double scan and two empty sockets", async () => {
  const rig = readFileSync(locate("rig", "virtual/ipanema"), "utf8");
  const cwd = scratch({ "tray.rig.yaml": rig });
  const args = ["ipanema/inspection", "--rig", "tray.rig.yaml", "--lot", " L10 ", "--speed", "40"];
  const { page, url, shows, type } = await openStation(cwd, [...args, "--serial-pattern", "SN(?<serial>\\d{5})"]);
  const tiles = (): Promise<string[]> => page.locator(".tray li b").allInnerTexts();
  const snap = async (name: string): Promise<void> => {
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  };
  /** As a scanner that ends with Tab does. */
  const tabbed = async (text: string): Promise<void> => {
    await page.keyboard.type(text);
    await page.keyboard.press("Tab");
  };

  await type("SN00401\nSN00402\nSN00402");
  await shows("#notice", /read twice|already scanned/);
  expect(await tiles()).toEqual(["READY", "READY", "SCAN", "–"]);
  await snap("1-double-scan");
  await tabbed("]C1SN00403");
  await tabbed("SN00404");
  await shows("#banner .pass", "4 pass");

  // The station reads its rig for each run, so this is how one bad board is put into a socket and taken out again.
  writeFileSync(join(cwd, "tray.rig.yaml"), `${rig}    chest: { faults: oscillator }\n`);
  await type("SN00405\nSN00406\nSN00407\nSN00408");
  await shows(".tray:has(.busy) .fail", /chestFAIL00406Oscillator error/);
  await snap("2-testing");
  await shows(
    "#banner .fail",
    /Pull chest, SN 00406.*Oscillator.*the limit is ± .* ppm.*Likely causes: a wrong or damaged crystal/,
  );
  expect(await tiles()).toEqual(["PASS", "FAIL", "PASS", "PASS"]);
  await snap("3-pull");
  writeFileSync(join(cwd, "tray.rig.yaml"), rig);

  await type("SN00409\nSN00410\n-\n-");
  await shows("#banner .pass", "2 pass");
  expect(await tiles()).toEqual(["PASS", "PASS", "EMPTY", "EMPTY"]);
  await snap("4-empty");
  await page.goto(`${url}lot?name=L10`);
  await shows(".yields", /First-pass yield90 %9 pass, 1 fail.*Boards100 tested again/);
  await snap("5-lot");
});

test("a qualification's report needs nothing else, answers on its first screen, and prints a page a board", async () => {
  const cwd = scratch();
  await bsnbench(["run", "textile/qualification", "--rig", "virtual/textile", "--fault", "back=dead", "--out", "out"], {
    cwd,
  });
  const { boards, tests, measurements } = resultIn(join(cwd, "out"));
  const ids = new Set(
    [...tests.map(({ id }) => id), ...measurements.map(({ requirement }) => requirement)].filter(Boolean),
  );
  const page = await newPage();
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url()));
  const url = pathToFileURL(join(cwd, "out", "report.html")).href;
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.goto(url);
  expect(requests).toEqual([url]);
  expect(ids.size).toBeGreaterThanOrEqual(18);
  expect(await page.locator(".requirements [scope=row] b").allInnerTexts()).toEqual(expect.arrayContaining([...ids]));
  expect(await page.locator(".requirements tbody tr:first-child a.fail").count()).toBeGreaterThan(0);
  const { y, height } = await page.locator(".requirements").boundingBox();
  expect(y + height).toBeLessThanOrEqual(720);

  // The evidence of a pass may be folded away, and its link unfolds it.
  await page.evaluate("document.querySelectorAll('details').forEach((one) => one.removeAttribute('open'))");
  await page.locator(".requirements a.pass").last().press("Enter");
  await page.locator("tr:has(:target) .badge.pass").waitFor();

  for (const format of ["A4", "Letter"])
    expect(String(await page.pdf({ format })).match(/\/Type \/Page\b/g)).toHaveLength(boards.length);
  await page.check("#print-all");
  // The width of A4 inside its margins.
  await page.setViewportSize({ width: 703, height: 1000 });
  await page.emulateMedia({ media: "print" });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(703);
  expect([await page.locator(".watermark").isVisible(), await page.locator(".records").isVisible()]).toEqual([
    true,
    false,
  ]);
});
