// The page's dealings with the daemon: files, links, the list of jobs, tokens and outages.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { after } from "node:test";
import { PNG } from "pngjs";
import type { JobDocument, Result } from "../src/api/types";
import type { Job } from "../src/job/types";
import { CAPACITOR } from "../src/scenarios/jobs";
import { Daemon } from "./support/daemon";
import { assertAccessible, assertNear, daemon, visiting } from "./support/suite";
import type { Visit } from "./support/visit";

const TOKEN = "a-token-for-the-tests";
const guarded = await new Daemon({ FEMBEM_TOKEN: TOKEN }).start();
after(() => guarded.remove());

/** Serves a daemon under /fields/ and nowhere else. */
const proxy = createServer((incoming, answer) => {
  const { url = "", method, headers } = incoming;
  if (!url.startsWith("/fields/")) return void answer.writeHead(404).end();
  const onward = request(proxied.url + url.slice("/fields/".length), { method, headers }, (reply) => {
    reply.pipe(answer.writeHead(reply.statusCode ?? 502, reply.headers));
  });
  incoming.pipe(onward).on("error", () => answer.destroy());
});
await once(proxy.listen(0, "127.0.0.1"), "listening");
const publicUrl = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/fields/`;
const proxied = await new Daemon({ FEMBEM_PUBLIC_URL: publicUrl }).start();
after(async () => {
  proxy.close();
  await proxied.remove();
});

const HTML = `<img src=x onerror="document.title='run'"><b>it's</b>`;
const WIRES: Job = {
  name: HTML,
  description: HTML,
  physics: "electric",
  shapes: [
    { name: HTML, circle: { center: [-2, 0], radius: 1 }, hole: true },
    { name: "return", circle: { center: [2, 0], radius: 1 }, hole: true },
  ],
  boundaries: { [HTML]: { voltage: 1 }, return: { voltage: 0 } },
  output: { probes: { [HTML]: [0, 1] } },
};

async function download(visit: Visit, title: string): Promise<Buffer> {
  const [file] = await Promise.all([
    visit.page.waitForEvent("download"),
    visit.page.locator(".download", { hasText: title }).click(),
  ]);
  return readFileSync(await file.path());
}

visiting("a name made of HTML stays text, also in a link and in the curl command", "#scenario=coax", async (visit) => {
  const { page } = visit;
  const { id } = await daemon.submit(WIRES);
  await page.goto(`${daemon.url}#job=${id}`);
  await page.getByRole("heading", { name: HTML }).waitFor();
  await visit.settled();
  const capacitance = await visit.figure("Capacitance", "pF/m");
  assertNear(capacitance, (Math.PI * 8.8541878128) / Math.acosh(2), 0.05);
  assert.equal(await page.locator(".row .name").first().textContent(), HTML);
  assert.equal(await page.getByRole("rowheader").first().textContent(), HTML);

  await visit.button("Export").click();
  assert.equal(await page.getByLabel("Link").inputValue(), `${daemon.url}#job=${id}`);
  const answer = execFileSync("sh", ["-c", await page.getByLabel("Command").inputValue()], { encoding: "utf8" });
  const { name, result } = JSON.parse(answer) as JobDocument;
  assert.equal(name, HTML);
  assertNear(1e12 * (result?.capacitance?.maxwell[0][0] ?? NaN), capacitance, 0.006);
  await visit.button("Close").click();

  await visit.button("Jobs").click();
  assert.equal(await page.locator(".job strong").first().textContent(), HTML);
  assert.equal(await page.locator('img[src="x"], b:text("it\'s")').count(), 0);
  assert.equal(await page.title(), `${HTML} · fembem`);
});

visiting("a running job shows its progress, and is cancelled and deleted", "#scenario=coax", async (visit) => {
  await visit.settled();
  const long = { ...CAPACITOR, name: "long", time: { end: 1, steps: 100000 }, method: { stepping: "direct" } };
  const { id } = await daemon.submit(long, 0);
  await visit.button("Jobs").click();
  await visit.page.locator('progress:not([value="0"])').waitFor();
  await assertAccessible(visit);
  await visit.button("Cancel long").click();
  await visit.page.locator(".badge.cancelled").waitFor();
  await visit.button("Delete long").click();
  await visit.button("Delete for good").click();
  await visit.page.locator(".badge.cancelled").waitFor({ state: "detached" });
  assert.ok((await daemon.jobs()).every((job) => job.id !== id));
});

visiting(
  "the page asks for the token, and downloads with it",
  "#scenario=coax",
  async (visit) => {
    const { page } = visit;
    await page.getByLabel("Token", { exact: true }).fill("wrong");
    await visit.button("Continue").click();
    await page.getByText("That token was not accepted").waitFor();
    await page.getByLabel("Token", { exact: true }).fill(TOKEN);
    await visit.button("Continue").click();
    await visit.settled();
    const impedance = await visit.figure("Impedance", "Ω");

    await visit.button("Export").click();
    const result = JSON.parse((await download(visit, "JSON")).toString()) as Result;
    assertNear(result.transmission_line?.impedance as number, impedance, 0.005); // half of the last digit shown
    assert.match((await download(visit, "VTK")).toString("latin1"), /<VTKFile type="UnstructuredGrid"/);
    assert.match((await download(visit, "CSV")).toString(), /core.*charge/);
    assert.equal((await download(visit, "Zip")).toString("latin1", 0, 2), "PK");
    const { data, width, height } = PNG.sync.read(await download(visit, "PNG"));
    const nearCore = 4 * (Math.floor(height * 0.63) * width + Math.floor(width / 2) + 9);
    assert.ok(data[nearCore] > data[nearCore + 2] + 40, "the picture is yellow next to the core");
    assert.doesNotMatch(await page.getByLabel("Command").inputValue(), new RegExp(TOKEN));
    await assertAccessible(visit);
  },
  { url: guarded.url, refusals: /status of 401/ },
);

visiting(
  "a link brings the token, and the page rides out an outage and a reload",
  `#token=${TOKEN}&scenario=coax`,
  async (visit) => {
    await visit.settled();
    assert.equal(visit.page.url(), guarded.url);
    const impedance = await visit.figure("Impedance", "Ω");
    await guarded.stop();
    await visit.type("eps_r", "9");
    await visit.page.getByRole("alert").getByText("The daemon does not answer").waitFor();
    await guarded.start();
    await visit.settled();
    assertNear(await visit.figure("Impedance", "Ω"), impedance / 2, 0.01);
    await visit.page.reload();
    await visit.settled();
    assertNear(await visit.figure("Impedance", "Ω"), impedance / 2, 0.01);
  },
  { url: guarded.url, refusals: /net::ERR_(CONNECTION|EMPTY)/ },
);

visiting(
  "the page works under a sub-path",
  "#scenario=coax",
  async (visit) => {
    await visit.settled();
    await visit.button("Export").click();
    await visit.button("Make a link").click();
    assert.ok((await visit.page.getByRole("textbox", { name: "Link" }).inputValue()).startsWith(`${publicUrl}#job=`));
  },
  { url: publicUrl },
);
