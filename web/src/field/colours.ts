// Colour scales. Lightness runs evenly along each, or away from zero where the values have both signs.
import { nice } from "d3-array";
import { interpolateLab, piecewise } from "d3-interpolate";
import { interpolateInferno, interpolateViridis } from "d3-scale-chromatic";
import type { Point } from "../geometry";
import type { Quantity } from "./field";

export interface Scale {
  low: number;
  high: number;
  /** The colour at a fraction of the way from low to high. */
  colour: (fraction: number) => string;
  /** Whether lines on it should be light. */
  isDark: boolean;
}

const SIGNED_LIGHT = piecewise(interpolateLab, ["#1c4fa1", "#74a9dc", "#f7f6f3", "#ee9268", "#a8202b"]);
const SIGNED_DARK = piecewise(interpolateLab, ["#8fd0ff", "#2a6cb8", "#12151d", "#b8482f", "#ffbf86"]);

/** Rounds outwards, but not for the last digits' sake: 1.0003 does not make the scale end at 1.2. */
function rounded(low: number, high: number): Point {
  if (!(high - low > 1e-9 * Math.abs(high))) return [low, low + (Math.abs(low) || 1)];
  const slack = 0.005 * (high - low);
  return nice(low + slack, high - slack, 10);
}

export function scaleFor(quantity: Quantity, [least, greatest]: Point, darkTheme: boolean): Scale {
  const reach = Math.max(-least, greatest);
  const isSigned = Math.min(-least, greatest) > 0.2 * reach;
  const [low, high] = isSigned ? rounded(-reach, reach) : rounded(least, greatest);
  if (isSigned) return { low, high, colour: darkTheme ? SIGNED_DARK : SIGNED_LIGHT, isDark: darkTheme };
  return { low, high, colour: quantity === "potential" ? interpolateViridis : interpolateInferno, isDark: true };
}
