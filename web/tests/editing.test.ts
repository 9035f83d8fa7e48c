// Changing a job by pointer, keyboard, forms and JSON.
import assert from "node:assert/strict";
import { assertAccessible, assertNear, daemon, visiting } from "./support/suite";

const EPS0 = 8.8541878128; // pF/m

visiting("dragging a plate changes the capacitance the right way", "#scenario=plates", async (visit) => {
  const capacitance = (): Promise<number> => visit.settled().then(() => visit.figure("Capacitance", "pF/m"));
  const first = await capacitance();
  await visit.drag([-5, 2.4], [-5, 4.4]);
  assert.ok((await capacitance()) < 0.8 * first);
  await visit.button("Undo").click();
  assert.equal(await capacitance(), first);

  await visit.plan.press("ArrowDown");
  const closer = await capacitance();
  assert.ok(closer > first);
  await visit.page.getByLabel("eps_r slider").press("End");
  assert.ok((await capacitance()) > closer);

  await visit.drag([6, 2.7], [9, 2.7]); // a corner's grip
  await visit.settled();
  assertNear(Number(await visit.page.getByRole("textbox", { name: /^Width/ }).inputValue()), 15, 0.21);
  await assertAccessible(visit);

  assert.deepEqual(await daemon.jobs(), []);
  const sent = (method: string): number => visit.requests.filter((request) => request.startsWith(method)).length;
  assert.equal(sent("DELETE"), sent("POST"));
});

visiting("the capacitor is solved on arrival, and no edit falls off its grid", "", async (visit) => {
  await visit.settled();
  const first = await visit.figure("Capacitance", "pF/m");
  assert.ok(first > (5 * EPS0 * 1.6) / 1.2, "the fringe field adds to the capacitance of ideal plates");
  await visit.drag([0.7, -0.4], [1.234, -0.321]);
  await visit.settled();
  assert.ok((await visit.figure("Capacitance", "pF/m")) < first);
  assert.equal(await visit.page.getByLabel("Grid size").count(), 1);

  await visit.type("Width", "333 mm");
  await visit.settled();
  assert.equal(await visit.page.getByRole("textbox", { name: /^Width/ }).inputValue(), "0.333");
  assert.equal(await visit.page.getByLabel("Mesh size").count(), 1);
});

visiting("typed dimensions give the eccentric cable's closed form", "#scenario=coax", async (visit) => {
  await visit.button(/^core/).click();
  await visit.type("Centre x", "0.3");
  await visit.type("Diameter", "0.9");
  await visit.page.getByLabel("Refine to an error of").selectOption("0.01%");
  await visit.settled();
  const exact = (2 * Math.PI * 2.25 * EPS0) / Math.acosh((1.475 ** 2 + 0.45 ** 2 - 0.3 ** 2) / (2 * 1.475 * 0.45));
  assertNear(await visit.figure("Capacitance", "pF/m"), exact, 3e-4 * exact);
  assert.match(await visit.page.locator(".card .note").innerText(), /^Estimated error 0\.0\d+%/);

  await visit.page.getByLabel("Waveform").selectOption("Sine");
  await visit.settled();
  assertNear(await visit.figure("Capacitance", "pF/m"), exact, 2e-3 * exact);
  assert.equal(await visit.page.locator(".plot canvas").count(), 2);
});

visiting("shapes are added and deleted, and a slider sweeps", "#scenario=plates", async (visit) => {
  await visit.settled();
  await visit.button("Add a round electrode").click();
  await visit.settled();
  assert.equal(await visit.page.getByRole("table", { name: "Maxwell capacitance matrix" }).locator("td").count(), 9);
  await visit.plan.press("Delete");
  await visit.settled();
  assert.deepEqual(await visit.page.locator(".row .name").allInnerTexts(), ["slab", "top", "bottom"]);

  const single = await visit.figure("Capacitance", "pF/m");
  await visit.button("Sweep eps_r").click();
  assert.equal(await visit.page.locator(".curve b").innerText(), `${single} pF/m`);
});

visiting(
  "a bad job shows its error where its pointer leads",
  "#scenario=coax",
  async (visit) => {
    const { page } = visit;
    const square = { name: "a", rectangle: { from: [0, 0], to: [1, 1] } };
    await visit.writeJson(JSON.stringify({ shapes: [square], regions: { a: { difusion: 2 } } }, null, 1));
    assert.match(await page.getByRole("alert").innerText(), /\/regions\/a\/difusion.*diffusion/s);
    assert.equal((await page.locator(".cm-lintRange-error").allInnerTexts()).join(""), '"difusion": 2');
    await assertAccessible(visit);

    await visit.writeJson('{\n"name": "a"\n"unit": "mm"}');
    await page
      .getByRole("alert")
      .filter({ hasText: /line 3/ })
      .waitFor();

    await visit.writeJson('{"name": "mended", "shapes": [{"name": "a", "circle": {"center": [0, 0], "radius": 1}}]}');
    await visit.settled();
    assert.equal(await page.getByRole("alert").count(), 0);
    await visit.drag([0.2, 0.2], [0.7, 0.2]);
    assert.match(await page.getByLabel("The job as JSON").innerText(), /"center": \[0\.5, 0\]/);
  },
  { refusals: /status of (400|422)/ },
);

visiting("a dropped Gmsh file is solved", "#scenario=coax", async (visit) => {
  const mesh = `$MeshFormat|2.2 0 8|$EndMeshFormat|$PhysicalNames|3|1 1 "anode"|1 2 "cathode"|2 3 "film"|$EndPhysicalNames
    |$Nodes|4|1 0 0 0|2 2 0 0|3 2 1 0|4 0 1 0|$EndNodes
    |$Elements|4|1 1 2 1 1 1 2|2 1 2 2 2 3 4|3 2 2 3 1 1 2 3|4 2 2 3 1 1 3 4|$EndElements|`;
  await visit.drop("film.msh", mesh.replace(/\s*\|/g, "\n"));
  await visit.button(/^film/).click();
  await visit.settled();
  const empty = await visit.figure("Capacitance", "pF/m");
  await visit.type("Permittivity", "2");
  await visit.settled();
  assertNear((await visit.figure("Capacitance", "pF/m")) - empty, 2 * EPS0, 0.02); // the film's own share, ε w / d
});
