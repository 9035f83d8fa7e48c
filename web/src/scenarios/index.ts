import type { Quantity } from "../field/field";
import type { Job } from "../job/types";
import { CAPACITOR, COAX, INSULATION, MICROSTRIP, PLATES, SHIELD } from "./jobs";
import capacitor from "./pictures/capacitor.jpg";
import coax from "./pictures/coax.jpg";
import convergence from "./pictures/convergence.jpg";
import insulation from "./pictures/insulation.jpg";
import microstrip from "./pictures/microstrip.jpg";
import plates from "./pictures/plates.jpg";
import shield from "./pictures/shield.jpg";

export interface Scenario {
  id: string;
  title: string;
  teaser: string;
  picture: string;
  /** A job, or the name of one of the daemon's examples. */
  job: Job | string;
  ranges?: Record<string, [number, number]>;
  /** The time that is shown first, if not the end. */
  time?: number;
  quantity?: Quantity;
}

/** The first is solved on arrival. */
export const SCENARIOS: Scenario[] = [
  {
    id: "capacitor",
    title: "The paper’s capacitor",
    teaser: "Two electrodes swap signs in a diffusing medium.",
    picture: capacitor,
    job: CAPACITOR,
    ranges: { gap: [0.2, 3.2], height: [0.2, 3.6], contrast: [1, 20] },
    time: 0.4875,
  },
  {
    id: "plates",
    title: "Plates with a dielectric",
    teaser: "Capacitance with all of its fringe field.",
    picture: plates,
    job: PLATES,
    ranges: { gap: [1, 10], width: [2, 20], eps_r: [1, 12] },
  },
  {
    id: "coax",
    title: "Coaxial cable",
    teaser: "Impedance, with the core on centre or off.",
    picture: coax,
    job: COAX,
    ranges: { core: [0.2, 1.8], shield: [2, 3.6], eps_r: [1, 10] },
  },
  {
    id: "microstrip",
    title: "Microstrip",
    teaser: "A trace on a board, open to the air.",
    picture: microstrip,
    job: MICROSTRIP,
    ranges: { width: [0.5, 6], height: [0.4, 3], eps_r: [1, 12] },
  },
  {
    id: "insulation",
    title: "Lossy insulation",
    teaser: "The stress in a DC cable shifts over hours.",
    picture: insulation,
    job: INSULATION,
    ranges: { joint: [13, 26], sigma_ratio: [2, 200] },
    time: 2000,
    quantity: "strength",
  },
  {
    id: "shield",
    title: "Eddy currents in a shield",
    teaser: "A conducting tube delays a magnetic field.",
    picture: shield,
    job: SHIELD,
    ranges: { bore: [8, 26], wall: [1, 6] },
    time: 0.0003,
  },
  {
    id: "convergence",
    title: "The paper’s convergence study",
    teaser: "Errors and orders against an exact solution.",
    picture: convergence,
    job: "paper-smooth",
    time: 0.25,
  },
];
