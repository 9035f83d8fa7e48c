import { size } from "../state/view";
import { drawLegend, LEGEND_SIZE } from "./legend";
import { fill, penFor, themed } from "./pen";

const MARGIN = 12;

/** The stage as it is on screen, with its colour scale and without its buttons. */
export function stagePicture(): Promise<Blob> {
  const canvas = document.createElement("canvas");
  const pen = penFor(canvas, size.value);
  pen.rect(0, 0, ...size.value);
  fill(pen, themed("stage"));
  for (const layer of document.querySelectorAll<HTMLCanvasElement>("canvas.layer"))
    pen.drawImage(layer, 0, 0, ...size.value);
  pen.translate(MARGIN, size.value[1] - LEGEND_SIZE[1] - MARGIN);
  drawLegend(pen);
  return new Promise((resolve, reject) => {
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("The picture could not be saved."))));
  });
}
