// Ready-made waveforms, written as expressions in t that the user can go on to edit.
import { tidy } from "../format";

type Waveform = (amplitude: string, end: number) => string;

export const WAVEFORMS: Record<string, Waveform> = {
  Constant: (a) => a,
  Pulse: (a, end) => `${a}*(t < ${tidy(end / 2)})`,
  Ramp: (a, end) => `${a}*min(1, t/${tidy(end / 2)})`,
  Sine: (a, end) => `${a}*sin(2*pi*${tidy(2 / end)}*t)`,
  Square: (a, end) => `${a}*(mod(t, ${tidy(end / 2)}) < ${tidy(end / 4)} ? 1 : -1)`,
};

/** The number or parameter that a value starts with, which each waveform above keeps in front. */
export function amplitudeOf(value: unknown): string {
  const text = typeof value === "number" || typeof value === "string" ? String(value) : "";
  const factor = /^(-?(?:[\d.]+(?:e[+-]?\d+)?|[a-z_]\w*))(\*|$)/i.exec(text)?.[1];
  return factor === undefined || factor === "t" || Number(factor) === 0 ? "1" : factor;
}
