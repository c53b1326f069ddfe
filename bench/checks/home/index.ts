import type { CheckFamily } from "../check.ts";
import { energy } from "./aee.ts";
import { buffer } from "./buffer.ts";
import { rawEcg } from "./ecg.ts";
import { effort } from "./effort.ts";
import { events } from "./events.ts";
import { heart } from "./heart.ts";
import { pulse } from "./pulse.ts";

export const homeChecks: readonly CheckFamily[] = [heart, pulse, energy, events, buffer, effort, rawEcg];
