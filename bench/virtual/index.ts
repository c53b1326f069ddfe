/** `import ... from "bsnbench/virtual"`: what a plugin builds virtual hardware from. No name here can be taken back. */

export { every } from "../core/clock.ts";
export type { VirtualBoard } from "./board.ts";
export { type Device, lineDevice, Uart } from "./device.ts";
export { attenuate, boardsOn, defineNetwork, type Fault, type Network, type Twin, type World } from "./world.ts";
