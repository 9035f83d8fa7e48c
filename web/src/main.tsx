import { render } from "preact";
import { App } from "./app";
import { redo, undo } from "./state/document";
import { openFiles, openFirstJob } from "./state/open";
import { attempt, dialog } from "./state/shell";
import { keepSolving } from "./state/solver";
import "./styles/page.css";

/** A text field keeps its own undo. The JSON view shares the page's. */
function undoByKey(event: KeyboardEvent): void {
  const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "range";
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || isTyping || dialog.value || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else undo();
}

function takeDrop(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  document.body.classList.toggle("dropping", event.type === "dragover");
  if (event.type === "drop") attempt(openFiles([...event.dataTransfer.files]));
}

addEventListener("keydown", undoByKey);
for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, takeDrop, { capture: true });

render(<App />, document.body);
keepSolving();
openFirstJob();
