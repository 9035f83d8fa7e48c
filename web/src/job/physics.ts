// The words, keys and units of each physics.
import { named, type Job, type Physics, type Settings } from "./types";

export interface Property {
  key: string;
  label: string;
  symbol: string;
  unit: string;
  /** What holds when the job does not give it. */
  fallback?: number;
  /** Whether it may be a waveform. */
  inTime?: boolean;
}

export interface Vocabulary {
  title: string;
  potential: { label: string; unit: string };
  strength: { label: string; unit: string };
  /** What a region may have; of `drives`, only one. */
  material: Property[];
  drives: Property[];
  /** What a boundary may have, one at a time. The first fixes the potential. */
  conditions: Property[];
  newMaterial: Settings;
}

const VOCABULARIES: Record<Physics, Vocabulary> = {
  diffusion: {
    title: "Diffusion",
    potential: { label: "Potential u", unit: "" },
    strength: { label: "Gradient |∇u|", unit: "" },
    material: [
      { key: "diffusion", label: "Diffusion", symbol: "a", unit: "", fallback: 1 },
      { key: "capacity", label: "Capacity", symbol: "c", unit: "", fallback: 1 },
      { key: "source", label: "Source", symbol: "f", unit: "", fallback: 0 },
      { key: "initial", label: "Initial value", symbol: "u₀", unit: "", fallback: 0 },
    ],
    drives: [],
    conditions: [
      { key: "value", label: "Value", symbol: "u", unit: "", inTime: true },
      { key: "floating", label: "Floating", symbol: "Q", unit: "" },
      { key: "flux", label: "Flux", symbol: "q", unit: "", inTime: true },
      { key: "transfer", label: "Transfer", symbol: "k", unit: "" },
    ],
    newMaterial: { diffusion: 20 },
  },
  electric: {
    title: "Electric",
    potential: { label: "Voltage", unit: "V" },
    strength: { label: "Field |E|", unit: "V/m" },
    material: [
      { key: "permittivity", label: "Permittivity", symbol: "εr", unit: "", fallback: 1 },
      { key: "conductivity", label: "Conductivity", symbol: "σ", unit: "S/m", fallback: 0 },
      { key: "charge_density", label: "Charge density", symbol: "ρ", unit: "C/m³", fallback: 0 },
    ],
    drives: [],
    conditions: [
      { key: "voltage", label: "Voltage", symbol: "U", unit: "V", inTime: true },
      { key: "floating", label: "Floating", symbol: "Q", unit: "C/m" },
      { key: "flux", label: "Symmetry line", symbol: "q", unit: "" },
    ],
    newMaterial: { permittivity: 4 },
  },
  magnetic: {
    title: "Magnetic",
    potential: { label: "Potential Az", unit: "Wb/m" },
    strength: { label: "Flux density |B|", unit: "T" },
    material: [
      { key: "permeability", label: "Permeability", symbol: "µr", unit: "", fallback: 1 },
      { key: "conductivity", label: "Conductivity", symbol: "σ", unit: "S/m", fallback: 0 },
    ],
    drives: [
      { key: "current", label: "Current", symbol: "I", unit: "A", inTime: true },
      { key: "voltage", label: "Voltage", symbol: "U", unit: "V/m", inTime: true },
      { key: "current_density", label: "Current density", symbol: "J", unit: "A/m²", inTime: true },
    ],
    conditions: [
      { key: "value", label: "Value", symbol: "Az", unit: "Wb/m", inTime: true },
      { key: "flux", label: "Flux", symbol: "q", unit: "A/m", inTime: true },
    ],
    newMaterial: { permeability: 100 },
  },
};

export const vocabularyOf = (job: Job): Vocabulary => VOCABULARIES[job.physics ?? "diffusion"];

export const METRES: Record<string, number> = {
  m: 1,
  cm: 1e-2,
  mm: 1e-3,
  um: 1e-6,
  nm: 1e-9,
  in: 0.0254,
  mil: 2.54e-5,
};

export const unitOf = (job: Job): string => job.unit ?? "m";
export const metresPerUnit = (job: Job): number => named(METRES, unitOf(job)) ?? 1;
