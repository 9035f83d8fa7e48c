// Times the way from the end of a drag on the plates to the new picture, and to the refined one.
import { median, quantile } from "d3-array";
import { Daemon } from "../tests/support/daemon";
import { launch, Visit } from "../tests/support/visit";

const DRAGS = 20;
const TARGET_MS = 300;

/** Runs in the page. A picture counts from the frame after the one that painted it, when it is on screen. */
const STOPWATCH = `new Promise((resolve) => {
  const plan = document.querySelector("canvas.overlay");
  const times = {};
  plan.addEventListener("pointerup", ({ timeStamp: start }) => {
    const watch = () => {
      const { painted } = plan.dataset;
      if (painted !== "outdated") times.draft ??= performance.now() - start;
      if (painted === "final") resolve({ ...times, final: performance.now() - start });
      else requestAnimationFrame(watch);
    };
    requestAnimationFrame(() => requestAnimationFrame(watch));
  }, { once: true });
})`;

const daemon = await new Daemon().start();
const browser = await launch();
const times: Record<"draft" | "final", number>[] = [];
try {
  const visit = await Visit.open(browser, `${daemon.url}#scenario=plates`);
  for (let k = 0; k < DRAGS; k++) {
    await visit.settled();
    const stopwatch = visit.page.evaluate<(typeof times)[number]>(STOPWATCH);
    await (k % 2 ? visit.drag([-3, 4.4], [-5, 2.4]) : visit.drag([-5, 2.4], [-3, 4.4]));
    times.push(await stopwatch);
  }
} finally {
  await browser.close();
  await daemon.remove();
}

console.log(`From the end of a drag on the plates, over ${DRAGS} drags, with WebGL in software:`);
for (const [stage, label] of [
  ["draft", `the new picture (target ${TARGET_MS} ms)`],
  ["final", "the refined picture and its error estimate"],
] as const) {
  const all = times.map((time) => time[stage]);
  const figures = [median(all), quantile(all, 0.9), Math.max(...all)].map((ms) => `${ms?.toFixed(0)} ms`);
  console.log(`  ${label}: median ${figures[0]}, 90th percentile ${figures[1]}, longest ${figures[2]}`);
}
