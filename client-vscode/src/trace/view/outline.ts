// The parts that every kind of node shares.
import { svg } from "../../common/dom";
import type { Shape } from "./geometry";

export type Outline = Omit<Shape, "x" | "y">;

export interface Roles {
  redex?: boolean;
  root?: boolean;
  /** A function that the user has opened, and can fold again. */
  opened?: boolean;
}

export const HALO = 5;

export function outlineRect(name: string, { width, height, radius }: Outline, margin: number): SVGElement {
  const size = { width: width + 2 * margin, height: height + 2 * margin };
  return svg("rect", { class: name, x: -size.width / 2, y: -size.height / 2, ...size, rx: radius + margin });
}

export function rootMark(x: number, top: number): SVGElement {
  return svg("path", { class: "root-mark", d: `M${x},${top - 2}l-5,-9h10z` });
}
