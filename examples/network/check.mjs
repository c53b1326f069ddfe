// What the bench measures. A check sees only records and the bench's events, never the virtual boards.
import { defineCheck, defineKind, field, fitMean, isKind, missing, percentEstimate, required, thin } from "bsnbench";

/** `flags` is 0 unless the patch found its own reading bad. */
export const temperature = defineKind("patch", {
  skin: required(field.number("degC")),
  flags: required(field.number()),
});

export const patchCheck = defineCheck({
  name: "patch",
  kinds: ["patch"],
  measurements: {
    "patch.error": {
      unit: "degC",
      meaning: "mean reading, less the bath's thermometer",
      needs: ["patch"],
      meter: "bath",
    },
    "patch.flagged": { unit: "%", meaning: "share of readings that the patch marked as bad", needs: ["patch"] },
  },
  start() {
    /** @type {Map<string, { t: number, skin: number, flags: number }[]>} */
    const readings = new Map();
    /** @type {Map<string, number[]>} */
    const baths = new Map();
    return {
      record(record, t) {
        if (!isKind(record, temperature)) return;
        if (!readings.has(record.node)) readings.set(record.node, []);
        readings.get(record.node)?.push({ t, skin: record.skin, flags: record.flags });
      },
      event(event) {
        if (event.type !== "reading" || event.meter !== "bath") return;
        if (!baths.has(event.node)) baths.set(event.node, []);
        baths.get(event.node)?.push(event.value);
      },
      measure(node) {
        const own = readings.get(node);
        if (!own) return [];
        const flagged = percentEstimate("patch.flagged", own.filter(({ flags }) => flags !== 0).length, own.length);
        const bath = baths.get(node);
        if (!bath) return [flagged, missing("patch.error", "data", "the bath's thermometer was not read")];
        const [skin, truth] = [fitMean(own.map((one) => one.skin)), fitMean(bath)];
        /** @type {import("bsnbench").Estimate} */
        const error = {
          name: "patch.error",
          value: skin.mean - truth.mean,
          n: skin.n,
          // The reference is uncertain too, so the interval spans the worst case of both.
          interval(rule) {
            const [[low, high], [coldest, warmest]] = [skin.interval(rule), truth.interval(rule)];
            return [low - warmest, high - coldest];
          },
        };
        return [flagged, error];
      },
      plots(node) {
        const own = readings.get(node) ?? [];
        if (own.length === 0) return [];
        const points = thin(own.length, (index) => [own[index].t, own[index].skin]);
        return [
          {
            type: "xy",
            title: "Skin temperature",
            x: { name: "time", unit: "s" },
            y: { name: "reading", unit: "degC" },
            series: [{ name: "patch", style: "line", points }],
          },
        ];
      },
    };
  },
});
