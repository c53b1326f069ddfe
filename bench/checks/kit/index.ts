/** The kit that checks share. */
export * from "./delays.ts";
export * from "./estimates.ts";
export * from "./nodes.ts";
export * from "./numbers.ts";
export * from "./plots.ts";
export * from "./stimuli.ts";
export * from "./stored.ts";
export * from "./timeline.ts";
export * from "./times.ts";
