// The scenarios' jobs: small enough to follow the hand, with sliders for what is worth varying.
import type { Job } from "../job/types";

export const CAPACITOR: Job = {
  name: "The paper’s capacitor",
  description:
    "Two electrodes in a diffusing medium swap signs at t = 0.5. Only the medium is meshed; boundary elements carry the field out to infinity.",
  parameters: { gap: 1.2, height: 1.6, contrast: 5 },
  shapes: [
    { name: "medium", rectangle: { from: [-2, -2], to: [2, 2] } },
    { name: "left", rectangle: { from: ["-gap/2 - 0.2", "-height/2"], to: ["-gap/2", "height/2"] }, hole: true },
    { name: "right", rectangle: { from: ["gap/2", "-height/2"], to: ["gap/2 + 0.2", "height/2"] }, hole: true },
  ],
  mesh: { kind: "grid", size: 0.05 },
  regions: { medium: { diffusion: "contrast" } },
  boundaries: { left: { value: "t < 0.5 ? -1 : 1" }, right: { value: "t < 0.5 ? 1 : -1" } },
  time: { end: 1, steps: 640 },
  output: {
    snapshots: [0.0125, 0.05, 0.4875, 0.5, 0.6, 1],
    probes: { inside: [0.3, 0.2], outside: [2.3, 0.5] },
    window: { from: [-2.8, -2.8], to: [2.8, 2.8] },
  },
};

export const PLATES: Job = {
  name: "Plates with a dielectric",
  description: "A slab between two plates in open air. Pull it out, or move a plate, and watch the capacitance.",
  physics: "electric",
  unit: "mm",
  parameters: { gap: 4, width: 12, eps_r: 4 },
  shapes: [
    { name: "slab", rectangle: { from: [-4, -1.2], to: [4, 1.2] } },
    { name: "top", rectangle: { from: ["-width/2", "gap/2"], to: ["width/2", "gap/2 + 0.8"] }, hole: true },
    { name: "bottom", rectangle: { from: ["-width/2", "-gap/2 - 0.8"], to: ["width/2", "-gap/2"] }, hole: true },
  ],
  mesh: { size: 0.4, tolerance: 1e-3 },
  regions: { slab: { permittivity: "eps_r" } },
  boundaries: { top: { voltage: 5 }, bottom: { voltage: -5 } },
  output: { window: { from: [-11, -8], to: [11, 8] } },
};

export const COAX: Job = {
  name: "Coaxial cable",
  description: "A 50 Ω cable in polyethylene. Drag the core off centre to see what a bad crimp does.",
  physics: "electric",
  unit: "mm",
  parameters: { core: 0.84, shield: 2.95, eps_r: 2.25 },
  shapes: [
    { name: "cable", circle: { center: [0, 0], radius: "shield/2" } },
    { name: "core", circle: { center: [0, 0], radius: "core/2" }, hole: true },
  ],
  mesh: { size: 0.1, tolerance: 1e-3 },
  regions: { cable: { permittivity: "eps_r" } },
  boundaries: { core: { voltage: 1 }, cable: { voltage: 0 } },
  output: { transmission_line: { ground: "cable" }, window: { from: [-2, -2], to: [2, 2] } },
};

export const MICROSTRIP: Job = {
  name: "Microstrip",
  description: "A trace over a ground plane on FR-4, open to the air. Find the width that gives 50 Ω.",
  physics: "electric",
  unit: "mm",
  parameters: { width: 2.6, height: 1.6, eps_r: 4.4 },
  shapes: [
    { name: "board", rectangle: { from: [-12, 0], to: [12, "height"] } },
    {
      name: "ground",
      line: [
        [-12, 0],
        [12, 0],
      ],
    },
    { name: "trace", rectangle: { from: ["-width/2", "height"], to: ["width/2", "height + 0.07"] }, hole: true },
  ],
  mesh: { size: 0.4, tolerance: 1e-3 },
  regions: { board: { permittivity: "eps_r" } },
  boundaries: { trace: { voltage: 1 }, ground: { voltage: 0 } },
  output: { transmission_line: { ground: "ground" }, window: { from: [-6, -1], to: [6, 7.5] } },
};

export const INSULATION: Job = {
  name: "Lossy insulation",
  description:
    "100 kV DC is switched onto a cable with two layers. Over hours the stress moves into the layer that conducts less.",
  physics: "electric",
  unit: "mm",
  parameters: { joint: 18, sigma_ratio: 100 },
  shapes: [
    { name: "outer", circle: { center: [0, 0], radius: 30 } },
    { name: "inner", circle: { center: [0, 0], radius: "joint" } },
    { name: "core", circle: { center: [0, 0], radius: 10 }, hole: true },
  ],
  mesh: { size: 1.2 },
  regions: {
    inner: { permittivity: 2.3, conductivity: 1e-16 },
    outer: { permittivity: 3.5, conductivity: "1e-16*sigma_ratio" },
  },
  boundaries: { core: { voltage: 100000 }, outer: { voltage: 0 } },
  time: { end: 20000, steps: 80 },
  output: { probes: { near: [12, 0], far: [27, 0] }, window: { from: [-40, -40], to: [40, 40] } },
};

export const SHIELD: Job = {
  name: "Eddy currents in a shield",
  description: "A field of 10 mT is switched on. Currents in the aluminium tube keep it out of the bore, for a while.",
  physics: "magnetic",
  unit: "mm",
  parameters: { bore: 20, wall: 3 },
  shapes: [
    { name: "tube", circle: { center: [0, 0], radius: "bore + wall" } },
    { name: "bore", circle: { center: [0, 0], radius: "bore" }, hole: true },
  ],
  mesh: { size: 1 },
  regions: { tube: { conductivity: 3.5e7 } },
  exterior: { applied_field: [0.01, 0] },
  time: { end: 0.004, steps: 80 },
  output: { probes: { centre: [0, 0], above: [0, 32] }, window: { from: [-52, -45], to: [52, 45] } },
};
