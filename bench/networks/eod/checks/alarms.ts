import { type Estimate, missing } from "../../../checks/check.ts";
import { allMissing, bracketed, defineStoredCheck, onsetOf } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { suitAlert } from "../kinds.ts";
import { isRunning } from "./motors.ts";

/** The stimulus that took a value out of range, and when it was sent and read back. */
type Onset = Extract<BenchEvent, { type: "stimulus" }>;

/** No meter is read while a stimulus is set. If that takes longer than this, a buzz may come and go unseen. */
const UNWATCHED_S = 1;
const NAMES = ["suit.alert_delay", "suit.haptic_delay", "suit.helmet_fan_delay", "suit.false_alerts"];

/** A test records a quiet stretch, sets one stimulus, and records what follows. The alert must name that stimulus. */
export const alarms = defineStoredCheck({
  name: "suit_alarms",
  kinds: ["suit_alert"],
  always: true,
  measurements: {
    "suit.alert_delay": {
      title: "Time to the alert",
      causes: ["a dead or slow sensor for that value", "firmware with other alert thresholds"],
      unit: "s",
      meaning: "from a stimulus to the alert that names it",
      needs: ["suit_alert"],
    },
    "suit.haptic_delay": {
      title: "Time to the haptic alert",
      causes: ["an unplugged or dead haptic motor", "an alert that was never raised"],
      unit: "s",
      meaning: "from a stimulus to the haptic motor's start",
      meter: "haptic",
    },
    "suit.helmet_fan_delay": {
      title: "Time to the helmet fan's start",
      causes: ["an unplugged fan, or a flat fan battery", "a dead or slow CO2 sensor"],
      unit: "s",
      meaning: "from a stimulus to the helmet fan's start",
      meter: "helmet_fan",
    },
    "suit.false_alerts": {
      title: "False alerts",
      causes: ["a loose or noisy sensor", "a value still out of range from the test before"],
      unit: "",
      meaning: "alerts before the stimulus, or about another value",
      needs: ["suit_alert"],
    },
  },
  start({ bench, damaged, keep, latencyS, readings, timeline }) {
    const onsets = new Map<string, Onset>();
    const alerts = keep(suitAlert, ({ alarm }, t) => (timeline.hasStarted ? { alarm, t } : undefined));

    const actuated = (node: string, meter: string, { name: stimulus, from, t }: Onset): Estimate[] => {
      const name = `suit.${meter}_delay`;
      const own = readings(meter, node);
      const [restingS, runningS] = onsetOf(own, isRunning);
      if (own.length === 0) return [];
      if (runningS < from) return [missing(name, "board", "it ran before the stimulus")];
      if (!Number.isFinite(restingS)) return [missing(name, "data", "the meter was not read before the stimulus")];
      if (meter === "haptic" && !Number.isFinite(runningS) && t - from > UNWATCHED_S)
        return [
          missing(
            name,
            "data",
            `the motor was not watched for the ${(t - from).toFixed(1)} s that ${stimulus} took to set`,
          ),
        ];
      return [bracketed(name, [Math.max(0, restingS - t), runningS - from], "it never started")];
    };

    return {
      event(event) {
        if (event.type === "stimulus" && timeline.hasStarted)
          for (const node of event.nodes) entry(onsets, node, () => event);
      },
      measure(node) {
        const onset = onsets.get(node);
        if (!onset) return allMissing(NAMES, "data", "no stimulus was set between two recordings");
        const own = alerts.of(node);
        const due = own.filter(({ alarm, t }) => alarm === onset.name && t >= onset.from);
        const heardS = due[0]?.t;
        const soonestS = Math.max(0, (heardS ?? bench.now) - latencyS - onset.t);
        const latestS = (heardS ?? Number.POSITIVE_INFINITY) - onset.from;
        return [
          heardS === undefined && damaged() > 0
            ? missing("suit.alert_delay", "data", "the alert may have been damaged after the radio")
            : bracketed("suit.alert_delay", [soonestS, latestS], `no ${onset.name} alert came`),
          ...actuated(node, "haptic", onset),
          ...actuated(node, "helmet_fan", onset),
          { name: "suit.false_alerts", value: own.length - due.length },
        ];
      },
    };
  },
});
