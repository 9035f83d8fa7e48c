// Takes the scenarios' pictures and the screenshot in the README anew.
import { writeFileSync } from "node:fs";
import { Daemon } from "../tests/support/daemon";
import { launch, Visit } from "../tests/support/visit";

const SCENARIOS = ["capacitor", "plates", "coax", "microstrip", "insulation", "shield", "convergence"];

/** Runs in the page: the middle of the plan, at 3 : 2. */
const THUMBNAIL = `(() => {
  const canvas = Object.assign(document.createElement("canvas"), { width: 480, height: 320 });
  const pen = canvas.getContext("2d");
  pen.fillStyle = getComputedStyle(document.querySelector(".frame")).backgroundColor;
  pen.fillRect(0, 0, 480, 320);
  pen.imageSmoothingQuality = "high";
  for (const layer of document.querySelectorAll("canvas.layer")) {
    const width = 1.5 * layer.height;
    pen.drawImage(layer, (layer.width - width) / 2, 0, width, layer.height, 0, 0, 480, 320);
  }
  return canvas.toDataURL("image/jpeg", 0.78).split(",")[1];
})()`;

const daemon = await new Daemon().start();
const browser = await launch();
try {
  for (const id of SCENARIOS) {
    const visit = await Visit.open(browser, `${daemon.url}#scenario=${id}`, { viewport: { width: 1340, height: 560 } });
    await visit.settled();
    writeFileSync(`src/scenarios/pictures/${id}.jpg`, await visit.page.evaluate<string>(THUMBNAIL), "base64");
    await visit.page.close();
  }
  const visit = await Visit.open(browser, daemon.url, {
    viewport: { width: 1400, height: 850 },
    deviceScaleFactor: 1.5,
  });
  await visit.settled();
  await visit.page.screenshot({ path: "../docs/images/page.png" });
} finally {
  await browser.close();
  await daemon.remove();
}
