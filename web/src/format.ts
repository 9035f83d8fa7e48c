// Numbers as people read them.

const PREFIXES = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
const SYMBOLS: Record<string, string> = { ohm: "Ω", um: "µm", "1": "" };

/** Drops the noise that arithmetic leaves in the last digits: 0.30000000000000004 is 0.3. */
export const tidy = (value: number): number => Number(value.toPrecision(12));

export const unitSymbol = (unit: string): string => SYMBOLS[unit] ?? unit.replace("^2", "²").replace("^3", "³");

/** At most so many significant digits, with a true minus sign. */
export function plain(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const text = size !== 0 && (size < 1e-4 || size >= 1e6) ? rounded.toExponential().replace("+", "") : String(rounded);
  return text.replaceAll("-", "−");
}

/** The SI prefix that suits a size: 2.4e-11 F/m is counted in 1e-12, as pF/m. */
export function prefixed(size: number, unit: string): { factor: number; unit: string } {
  const symbol = unitSymbol(unit);
  const takesPrefix = /^(V|A|F|H|C|N|J|W|T|Wb|S|s|Ω)(\/|$)/.test(symbol);
  const power = Math.floor(Math.log10(Math.abs(size) * (1 + 1e-9)) / 3);
  const prefix = symbol === "s" && power > 0 ? undefined : PREFIXES[power + PREFIXES.indexOf("")];
  if (!takesPrefix || prefix === undefined) return { factor: 1, unit: symbol };
  return { factor: 1000 ** power, unit: prefix + symbol };
}

export function quantity(value: number, unit = "", digits = 4): string {
  const scale = prefixed(value, unit);
  return `${plain(value / scale.factor, digits)} ${scale.unit}`.trim();
}

/** The components, to four digits of the vector's length. */
export function vector(components: number[], unit: string): string {
  const length = Math.hypot(...components);
  const scale = prefixed(length, unit);
  const last = 10 ** (Math.floor(Math.log10(length || 1)) - 3);
  return `(${components.map((c) => plain((last * Math.round(c / last)) / scale.factor)).join(", ")}) ${scale.unit}`;
}

export const percent = (fraction: number): string => `${plain(100 * fraction, 2)}%`;

export const count = (value: number): string => value.toLocaleString("en");

/** "peak_field" as "Peak field". */
export const titleOf = (key: string): string => key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** The index of the entry that is closest to a value. */
export function nearest(values: readonly number[], value: number): number {
  return values.reduce((best, v, i) => (Math.abs(v - value) < Math.abs(values[best] - value) ? i : best), 0);
}
