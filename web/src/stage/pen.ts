// Drawing on a 2D canvas, in CSS pixels.
import { signal } from "@preact/signals";
import type { Point } from "../geometry";
import { isDark } from "../state/shell";

export type Pen = CanvasRenderingContext2D;

const fontsLoaded = signal(0);
document.fonts.addEventListener("loadingdone", () => fontsLoaded.value++);

/** A colour of the style sheet. An effect that asks for one runs again when the theme changes. */
export function themed(name: string): string {
  void isDark.value;
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** An effect that asks for a font runs again when the page's own has arrived. */
export function font(weight = 500, pixels = 11.5): string {
  void fontsLoaded.value;
  return `${weight} ${pixels}px Inter, system-ui, sans-serif`;
}

/** Sizes and clears a canvas. */
export function penFor(canvas: HTMLCanvasElement, [width, height]: Point): Pen {
  const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
  if (canvas.width !== pixels.width || canvas.height !== pixels.height) Object.assign(canvas, pixels);
  const pen = canvas.getContext("2d") as Pen;
  pen.resetTransform();
  pen.clearRect(0, 0, pixels.width, pixels.height);
  pen.lineCap = "butt";
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  pen.textBaseline = "middle";
  pen.font = font();
  return pen;
}

export function path(pen: Pen, points: Point[], closed = false): void {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  if (closed) pen.closePath();
}

export function stroke(pen: Pen, colour: string, width: number): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

export function fill(pen: Pen, colour: string | CanvasGradient): void {
  pen.fillStyle = colour;
  pen.fill();
}

export function disc(pen: Pen, [x, y]: Point, radius: number): void {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

export function write(pen: Pen, text: string, [x, y]: Point, align: CanvasTextAlign, colour: string): void {
  pen.textAlign = align;
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}
