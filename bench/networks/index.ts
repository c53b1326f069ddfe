/** The networks that come with bsnbench, one line each. Only the catalog imports this list. */
export { default as eod } from "./eod/index.ts";
export { default as home } from "./home/index.ts";
export { default as ipanema } from "./ipanema/index.ts";
export { default as textile } from "./textile/index.ts";
