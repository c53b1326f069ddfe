import { expect, test } from "vitest";
import { accel, join, packet, sync } from "../../core/kinds.ts";
import { defineKind, field, required } from "../../core/records.ts";
import { matchKinds } from "./columns.ts";
import { columnsOf } from "./headings.ts";

const seconds = field.number("s");
const force = defineKind("force", { time: seconds, force: required(field.number()) });
const beat = defineKind("beat", { time: required(seconds), rr: seconds });
const kinds = { beat, join, packet, sync, accel, force };

test.each([
  ["time", ["beat"]],
  ["node,time", ["beat"]],
  ["time,RR [ms],note", ["beat"]],
  ["seq,time,rr", ["beat", "packet"]],
  ["node,time,seq", ["packet"]],
  ["time,z", ["accel"]],
  ["time,force", ["force"]],
  ["time,master,local", ["sync"]],
  ["node,soft_id,time", ["join"]],
  ["time,sequence", []],
  ["node", []],
])("%s makes %j", (header, expected) => {
  expect(matchKinds(columnsOf(header.split(","), kinds), kinds).map(({ kind }) => kind.name)).toEqual(expected);
});
