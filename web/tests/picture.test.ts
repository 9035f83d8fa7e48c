// What the page draws.
import { rgb } from "d3-color";
import { interpolateInferno, interpolateViridis } from "d3-scale-chromatic";
import assert from "node:assert/strict";
import { PNG } from "pngjs";
import type { Point } from "../src/geometry";
import type { Job } from "../src/job/types";
import { assertAccessible, assertNear, visiting } from "./support/suite";
import { PHONE, type Visit } from "./support/visit";

/** A rod with a uniform source: u = log 10 + (1 − r²)/4 inside, and log(10/r) outside. */
const ROD: Job = {
  name: "rod",
  shapes: [{ name: "rod", circle: { center: [0, 0], radius: 1 } }],
  mesh: { size: 0.08 },
  regions: { rod: { diffusion: 2, source: 2 } },
  exterior: { radius: 10 },
  output: { window: { from: [-2.5, -2.5], to: [2.5, 2.5] } },
};

async function assertColours(visit: Visit, points: Point[], expected: (point: Point) => string): Promise<void> {
  (await visit.coloursAt(points)).forEach((seen, k) => {
    const { r, g, b } = rgb(expected(points[k]));
    [r, g, b].forEach((channel, c) => assertNear(seen[c], channel, 6));
  });
}

async function scaleOf({ page }: Visit): Promise<(value: number) => number> {
  const label = (await page.locator(".legend").getAttribute("aria-label")) ?? "";
  const [low, high] = (/from (\S+).* to (\S+)/.exec(label.replaceAll("−", "-")) ?? []).slice(1).map(Number);
  return (value) => (value - low) / (high - low);
}

visiting("the colours are those of the exact field, in the mesh and in free space", "#scenario=coax", async (visit) => {
  await visit.drop("rod.json", JSON.stringify(ROD));
  await visit.button("Equipotentials").click();
  await visit.button("Field lines").click();
  await visit.settled();
  const radius = (point: Point): number => Math.hypot(...point);
  const u = (r: number): number => (r < 1 ? Math.log(10) + (1 - r * r) / 4 : Math.log(10 / r));
  // prettier-ignore
  const points: Point[] = [[0.1, 0.2], [-0.6, -0.3], [0.95, 0], [1.05, 0], [-1.5, 0.5], [1.8, 1.6]];
  const potential = await scaleOf(visit);
  await assertColours(visit, points, (point) => interpolateViridis(potential(u(radius(point)))));

  await visit.button("Gradient |∇u|").click();
  await visit.settled();
  const strength = await scaleOf(visit);
  const slope = (r: number): number => (r < 1 ? r / 2 : 1 / r);
  await assertColours(
    visit,
    points.filter((point) => Math.abs(radius(point) - 1) > 0.1),
    (point) => interpolateInferno(strength(slope(radius(point)))),
  );

  await visit.page.mouse.move(...(await visit.pixelOf([-1.5, 0.5])));
  const [, value] = await visit.page.locator(".readout dd").allInnerTexts();
  assertNear(Number(value), u(radius([-1.5, 0.5])), 0.01);

  // What comes into view is sampled too.
  await visit.button("Potential u").click();
  const before = await visit.page.locator(".legend").getAttribute("aria-label");
  await visit.button("Zoom out").dblclick();
  await visit.page.locator(`.legend:not([aria-label="${before}"])`).waitFor();
  await visit.settled();
  const wider = await scaleOf(visit);
  await assertColours(visit, [[3, 3]], (point) => interpolateViridis(wider(u(radius(point)))));
});

visiting("the scale holds still while the field plays, and the surface stands up", "", async (visit) => {
  const { page } = visit;
  await visit.settled();
  const redness = async (): Promise<number> =>
    (await visit.coloursAt([[0.87, 0.33]]))[0].reduce((d, c, k) => d + c * (1 - k), 0);
  const scale = await page.locator(".legend").getAttribute("aria-label");
  assert.ok((await redness()) > 50);
  await visit.button("Play").click();
  await page.locator(".clock", { hasText: /= [6-9]\d\d ms/ }).waitFor();
  await visit.button("Pause").click();
  await page.getByLabel("Time", { exact: true }).and(page.getByRole("slider")).press("End");
  await visit.settled();
  assert.ok((await redness()) < -50, "the electrodes have swapped signs");
  assert.equal(await page.locator(".legend").getAttribute("aria-label"), scale);
  await assertAccessible(visit);

  await visit.button("3D").click();
  await page.locator("canvas.surface").press("ArrowLeft");
  await page.locator("canvas.surface").blur(); // its focus ring is blue
  const { data, width } = PNG.sync.read(await page.locator("canvas.surface").screenshot());
  const rows = { red: [] as number[], blue: [] as number[] };
  for (let k = 0; k < 0.85 * data.length; k += 4) {
    const isDeep = Math.abs(data[k] - data[k + 2]) > 80 && Math.min(data[k], data[k + 2]) < 60;
    if (isDeep) rows[data[k] > data[k + 2] ? "red" : "blue"].push(k / 4 / width);
  }
  const middle = (of: number[]): number => of[Math.floor(of.length / 2)];
  assert.ok(middle(rows.red) < middle(rows.blue) - 50, "the positive electrode is the higher one");
});

visiting(
  "every scenario is solved on a phone in the dark",
  "",
  async (visit) => {
    const { page } = visit;
    await visit.button("Scenarios").click();
    await page.locator(".chips button").first().waitFor();
    await assertAccessible(visit);
    const titles = await page.locator(".scenario:has(img) strong").allInnerTexts();
    await page.keyboard.press("Escape");
    assert.equal(titles.length, 7);
    for (const title of titles) {
      await visit.choose(title);
      assert.match(await page.locator(".figure dd").first().innerText(), /^\d/, title);
      assert.equal(await page.evaluate("document.documentElement.scrollWidth"), PHONE.width, title);
    }
    assertNear(await visit.figure("Order of convergence", ""), 1, 0.05);
    await assertAccessible(visit);
  },
  { viewport: PHONE, colorScheme: "dark", hasTouch: true },
);
