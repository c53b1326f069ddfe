import { describe, expect, it } from "vitest";
import { BenchState } from "../../../checks/bench-state.ts";
import { range } from "../../../testing/logs.ts";
import { AttenuatorCheck } from "./attenuator.ts";

function bench() {
  const state = new BenchState();
  const check = new AttenuatorCheck(state);
  const own = {
    check,
    event(event) {
      check.event({ t: state.now, ...event });
      state.apply(event);
      return own;
    },
    set: (db, nodes = ["1"]) => own.event({ type: "attenuation", db, lossDb: 0, cuts: "base", nodes }),
    hear(dbm, count = 20, node = "1") {
      for (const _ of range(count)) check.heard(node, dbm);
      return own;
    },
    summary(dbm) {
      check.heard("1", dbm, true);
      return own;
    },
    start: () => own.event({ type: "start" }),
    stop(seconds = 1) {
      state.now += seconds;
      return own.event({ type: "stop", until: state.now });
    },
    level: (db, dbm, count = 20, seconds = 1) => own.set(db).start().hear(dbm, count).stop(seconds),
    finding: () => (check.fault ? "stuck" : check.hasFollowed ? "follows" : "unknown"),
  };
  return own;
}

describe("two settings are compared", () => {
  it.each([
    [14, 1, "stuck"],
    [13, 1, "unknown"],
    [28, 2, "stuck"],
    [27, 2, "unknown"],
  ])("if the weaker delivers 70 percent of 20 packets a second: %i in %i s", (count, seconds, finding) => {
    expect(bench().level(0, -50).level(30, -50, count, seconds).finding()).toBe(finding);
  });

  it.each([
    [19, "unknown"],
    [20, "stuck"],
  ])("from 20 dB apart if either level is a burst's summary: at %i dB, %s", (db, finding) => {
    expect(bench().level(0, -50).set(db).start().summary(-50).stop().finding()).toBe(finding);
    expect(bench().set(0).start().summary(-50).stop().level(db, -50).finding()).toBe(finding);
  });

  it("not on a few packets that follow a summary", () => {
    expect(bench().set(0).start().summary(-50).stop().level(30, -50, 9).finding()).toBe("unknown");
  });

  it("only on what was heard in a recording, from behind the attenuator", () => {
    expect(bench().level(0, -50).set(30).hear(-50, 99).start().hear(-80).stop().finding()).toBe("follows");
    expect(bench().start().hear(-50).stop().level(30, -50).finding()).toBe("unknown");
  });

  it("on the whole of a recording, whatever happens in it", () => {
    const b = bench().level(0, -50, 10).set(30).start().hear(-50, 5).event({ type: "command", name: "identify" });
    expect(b.hear(-50, 5).stop().finding()).toBe("stuck");
  });
});

it("does not clear one channel by another that works", () => {
  const level = (b, db) =>
    b
      .set(db)
      .set(db, ["2"])
      .start()
      .hear(-50 - db)
      .hear(-50, 20, "2")
      .stop();
  expect(level(level(bench(), 0), 30).finding()).toBe("stuck");
});

it("takes 10 dB or more on trust, until the level has followed", () => {
  const benches = [bench(), bench().set(9), bench().set(10), bench().level(0, -50).level(10, -60)];
  expect(benches.map(({ check }) => check.isTakenOnTrust("1"))).toEqual([false, false, true, false]);
});

it.each([
  [-66, "follows"],
  [-67, "stuck"],
])("lets a step of 10 dB take the level from -50 dBm down to -66, and no further: %i", (dbm, finding) => {
  expect(bench().level(0, -50).level(10, dbm).finding()).toBe(finding);
});
