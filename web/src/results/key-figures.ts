// The few numbers that a result is most likely wanted for.
import { max } from "d3-array";
import type { Result } from "../api/types";
import { groupsOf } from "./series";

export interface KeyFigure {
  label: string;
  value: number;
  unit: string;
}

const LINE_FIGURES: [key: string, label: string, unit: string][] = [
  ["impedance", "Impedance", "Ω"],
  ["differential_impedance", "Differential impedance", "Ω"],
  ["even_impedance", "Even-mode impedance", "Ω"],
  ["odd_impedance", "Odd-mode impedance", "Ω"],
  ["effective_permittivity", "Effective permittivity", ""],
];

/** Between two conductors, or from a lone one to its surroundings. More of them need the matrix. */
export function capacitanceOf({ capacitance }: Result): KeyFigure[] {
  const matrix = capacitance?.maxwell ?? [];
  const value = matrix.length === 2 ? -(matrix[0][1] ?? 0) : matrix.length === 1 ? (matrix[0][0] ?? 0) : 0;
  return value > 0 ? [{ label: "Capacitance", value, unit: "F/m" }] : [];
}

function lineFigures({ transmission_line: line = {} }: Result): KeyFigure[] {
  const inductance = line.inductance as number[][] | undefined;
  return [
    ...LINE_FIGURES.flatMap(([key, label, unit]) =>
      typeof line[key] === "number" ? { label, value: line[key], unit } : [],
    ),
    ...(inductance?.length === 1 ? [{ label: "Inductance", value: inductance[0][0], unit: "H/m" }] : []),
  ];
}

export function keyFigures(result: Result): KeyFigure[] {
  const line = lineFigures(result);
  return [...line.slice(0, 1), ...capacitanceOf(result), ...line.slice(1)];
}

/** For results without any of those: the greatest field at the first probe, and the greatest loss in the first region. */
export function peakFigures(result: Result): KeyFigure[] {
  const isSteady = result.times?.length === 1;
  return groupsOf(result)
    .filter(({ title }) => /^(Flux density|Field) at probes|^Loss/.test(title))
    .map(({ title, unit, curves: [{ name, values }] }) => {
      const what = `${title.replace(/ \w+$/, "")} ${name}`;
      return {
        label: isSteady ? what : `Greatest ${what.charAt(0).toLowerCase()}${what.slice(1)}`,
        unit,
        value: max(values, (v) => v) ?? NaN,
      };
    });
}
