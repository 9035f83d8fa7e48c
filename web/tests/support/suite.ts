// One daemon and one browser for a file of tests, and the checks that every visit must pass.
import axe from "axe-core";
import assert from "node:assert/strict";
import { after, test } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { Daemon } from "./daemon";
import { launch, Visit } from "./visit";

export const daemon = await new Daemon().start();
const browser = await launch();

after(async () => {
  await browser.close();
  await daemon.remove();
});

interface Options extends BrowserContextOptions {
  url?: string;
  /** Chromium itself logs each request that is refused. These are the ones that the test provokes. */
  refusals?: RegExp;
}

export function visiting(
  title: string,
  fragment: string,
  body: (visit: Visit) => Promise<void>,
  options: Options = {},
): void {
  const { url = daemon.url, refusals, ...context } = options;
  test(title, async () => {
    const visit = await Visit.open(browser, url + fragment, context);
    try {
      await body(visit);
      assert.deepEqual(
        visit.errors.filter((error) => !refusals?.test(error)),
        [],
      );
      assert.deepEqual(
        visit.requests.filter((request) => !request.includes(url) && !/ (data|blob):/.test(request)),
        [],
      );
    } finally {
      await visit.page.close();
    }
  });
}

export function assertNear(actual: number, expected: number, tolerance: number): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

export async function assertAccessible({ page }: Visit): Promise<void> {
  if (await page.evaluate("!window.axe")) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({ resultTypes: ['violations'], preload: false })",
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    [],
  );
}
