// A first job for a Gmsh file that has been dropped on the page.
import type { Job } from "./types";

/** The names of a dimension's physical groups. That section is text in binary files too. */
function groupNames(head: string, dimension: number): string[] {
  const section = /\$PhysicalNames([^]*?)\$EndPhysicalNames/.exec(head)?.[1] ?? "";
  return [...section.matchAll(/^\s*(\d)\s+\d+\s+"(.*)"/gm)].filter((m) => Number(m[1]) === dimension).map((m) => m[2]);
}

/** Puts a volt between the first two named boundaries, or else the mesh into a uniform field. */
export async function jobForMesh(file: File): Promise<Job> {
  const head = await file.slice(0, 1 << 20).text();
  const [live, ground] = groupNames(head, 1);
  const regions = groupNames(head, 2);
  const hasPair = ground !== undefined;
  return {
    name: file.name,
    description: "Set the unit of length, the materials and the voltages to those of your problem.",
    physics: "electric",
    unit: "m",
    mesh: { file: file.name },
    regions: Object.fromEntries(regions.map((name) => [name, { permittivity: hasPair ? 1 : 4 }])),
    boundaries: hasPair ? { [live]: { voltage: 1 }, [ground]: { voltage: 0 } } : undefined,
    exterior: hasPair ? undefined : { applied_field: [1, 0] },
  };
}
