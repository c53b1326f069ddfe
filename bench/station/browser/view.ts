/** What the server sends to the page's script. This file imports nothing, because both sides are checked against it. */
export type Part = "cautions" | "banner" | "tray" | "notice" | "question" | "buttons" | "detail";

export interface View {
  readonly turn: string;
  readonly phase: "scan" | "run" | "prompt";
  /** By the name of the field that shows each. */
  readonly settings: Readonly<Record<string, string>>;
  /** Markup, by the ID of the element that each fills. */
  readonly parts: Readonly<Record<Part, string>>;
}
