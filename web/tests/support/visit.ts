// A visit to the page in Chromium, which is found by CHROMIUM or on the PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Browser, type BrowserContextOptions, type Locator, type Page } from "playwright-core";
import { PNG } from "pngjs";
import type { Box, Point } from "../../src/geometry";
import type { Job } from "../../src/job/types";

export const DESK = { width: 1280, height: 760 };
export const PHONE = { width: 390, height: 844 };

export function launch(): Promise<Browser> {
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!executablePath) throw new Error("Chromium is not on the PATH; install it, or name it in CHROMIUM");
  // Without a GPU, WebGL has to be drawn in software, but the rest of the page is quicker without it.
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--enable-unsafe-swiftshader"] });
}

export class Visit {
  /** Errors and breaches of the Content-Security-Policy that the console has shown. */
  readonly errors: string[] = [];
  readonly requests: string[] = [];

  private constructor(readonly page: Page) {
    page.setDefaultTimeout(60_000);
    page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
    page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
    page.on("request", (request) => this.requests.push(`${request.method()} ${request.url()}`));
  }

  static async open(browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<Visit> {
    const visit = new Visit(await browser.newPage({ viewport: DESK, reducedMotion: "reduce", ...options }));
    await visit.page.goto(url);
    return visit;
  }

  get plan(): Locator {
    return this.page.locator("canvas.overlay");
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Waits until the final picture of the present job is up and nothing more is being solved. */
  async settled(): Promise<void> {
    await this.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
    await this.page.locator('main[data-busy="false"] [data-painted="final"]').waitFor();
  }

  async choose(scenario: string): Promise<void> {
    await this.button("Scenarios").click();
    await this.page.locator(".scenario", { hasText: scenario }).click();
    await this.page.locator("dialog").waitFor({ state: "detached" });
    await this.settled();
  }

  async type(label: string, text: string): Promise<void> {
    const input = this.page.getByRole("textbox", { name: new RegExp(`^${label}`) });
    await input.fill(text);
    await input.press("Enter");
  }

  async writeJson(job: Job | string): Promise<void> {
    await this.button("JSON").click();
    await this.page.getByLabel("The job as JSON").press("ControlOrMeta+a");
    await this.page.keyboard.insertText(typeof job === "string" ? job : JSON.stringify(job, null, 1));
    await this.page.getByLabel("The job as JSON").blur();
  }

  /** Drops a file on the page. */
  async drop(name: string, content: string): Promise<void> {
    await this.page.evaluate(
      ([name, content]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([content], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, content],
    );
    await this.page.locator(".about h2").waitFor();
  }

  /** Where a point of the plane is in the window. */
  async pixelOf([x, y]: Point): Promise<Point> {
    const { from, to } = JSON.parse((await this.plan.getAttribute("data-box")) ?? "") as Box;
    const frame = await this.plan.boundingBox();
    if (!frame) throw new Error("the plan is not on screen");
    const zoom = frame.width / (to[0] - from[0]);
    return [frame.x + (x - from[0]) * zoom, frame.y + (to[1] - y) * zoom];
  }

  async drag(from: Point, to: Point): Promise<void> {
    const [start, end] = [await this.pixelOf(from), await this.pixelOf(to)];
    await this.page.mouse.move(...start);
    await this.page.mouse.down();
    await this.page.mouse.move(...end, { steps: 4 });
    await this.page.mouse.up();
  }

  /** Red, green and blue at points of the plane, from a screenshot. */
  async coloursAt(points: Point[]): Promise<number[][]> {
    const { data, width } = PNG.sync.read(await this.page.screenshot());
    const pixels = await Promise.all(points.map((point) => this.pixelOf(point)));
    return pixels.map(([x, y]) => [0, 1, 2].map((k) => data[4 * (Math.floor(y) * width + Math.floor(x)) + k]));
  }

  /** A key figure, in the unit that it must be shown in. */
  async figure(label: string, unit: string): Promise<number> {
    const text = await this.page.locator(`.card:not(.outdated) .figure:has(dt:text-is("${label}")) dd`).innerText();
    if (!text.trim().endsWith(unit)) throw new Error(`${label} is ${text}, which is not in ${unit}`);
    return parseFloat(text);
  }
}
