import type { BenchState } from "../../../checks/bench-state.ts";
import type { Measurements } from "../../../config/catalog.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { packet, sync, tally } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import type { Measurement } from "../../result.ts";
import type { NodeRecord } from "../measurer.ts";
import { commonFailures } from "./alike.ts";
import { AttenuatorCheck } from "./attenuator.ts";
import { MasterCheck } from "./master.ts";

/** The checks that a run makes on its own bench. They need no known-good board. */
export class CrossChecks {
  readonly attenuator: AttenuatorCheck;
  readonly master: MasterCheck;
  #usesMaster = false;

  constructor(
    bench: BenchState,
    private readonly specs: Measurements,
    declaredPpm?: (node: string) => number,
  ) {
    this.master = new MasterCheck(declaredPpm);
    this.attenuator = new AttenuatorCheck(bench);
  }

  /** What is known to be wrong with the bench. The run can stop at once. */
  get fault(): string | undefined {
    return this.attenuator.fault ?? (this.#usesMaster ? this.master.fault : undefined);
  }

  /** A test with limits on these measurements has begun. A master matters only once something is judged against it. */
  judging(names: readonly string[]): void {
    this.#usesMaster ||= names.some((name) => this.specs[name]?.against === "master");
  }

  record(record: NodeRecord, t: number): void {
    const { node } = record;
    if (isKind(record, sync)) this.master.heard(node, record, t);
    else if (isKind(record, packet) && record.rssi !== undefined && record.receiver === undefined)
      this.attenuator.heard(node, record.rssi);
    else if (isKind(record, tally) && record.rssi !== undefined) this.attenuator.heard(node, record.rssi, true);
  }

  event(event: BenchEvent): void {
    this.attenuator.event(event);
    if (event.type === "stop") this.master.look();
  }

  /** Whether a recording should go on although a node has failed, to learn if the bench is to blame. */
  isWorthWaiting(node: string, { name, value }: Pick<Measurement, "name" | "value">): boolean {
    return this.#isDrift(name) && value !== null && this.master.isWorthWaiting(node, value);
  }

  /** Why none of a run's failures can be laid on its boards, if that is so. */
  doubtOn(measurements: readonly Measurement[]): string | undefined {
    const [common] = commonFailures(measurements, this.specs, (failure) => this.#vouchesFor(failure));
    return this.fault ?? (common && `in "${common.failures[0]?.test}", ${common.text}`);
  }

  #vouchesFor({ name, value, point }: Measurement): boolean {
    if (this.#isDrift(name)) return value !== null && this.master.rulesOut(value);
    const isAttenuated = this.specs[name]?.against === "attenuator" || point?.attenuation !== undefined;
    return isAttenuated && this.attenuator.hasFollowed;
  }

  #isDrift(name: string): boolean {
    return this.specs[name]?.against === "master" && this.specs[name].unit === "ppm";
  }
}
