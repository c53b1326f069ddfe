import type { CheckFamily } from "../check.ts";
import { activity } from "./activity.ts";
import { beacon } from "./beacon.ts";
import { card } from "./card.ts";
import { gait } from "./gait/gait.ts";
import { noise, range } from "./inertial.ts";
import { pattern } from "./pattern.ts";
import { quiet } from "./quiet.ts";
import { reconnect } from "./reconnect.ts";
import { stability } from "./stability.ts";
import { tdma } from "./tdma.ts";
import { tracking } from "./tracking.ts";
import { worn } from "./worn.ts";
import { wrap } from "./wrap.ts";

export const ipanemaChecks: readonly CheckFamily[] = [
  quiet,
  reconnect,
  stability,
  beacon,
  wrap,
  tdma,
  pattern,
  tracking,
  worn,
  activity,
  gait,
  noise,
  range,
  card,
];
