// The job as text. The editor lives in a shadow root, where its styles pass a strict Content-Security-Policy.
import { closeBrackets, insertBracket } from "@codemirror/autocomplete";
import { standardKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { effect } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Problem } from "../api/types";
import { locate, syntaxFault } from "../job/text";
import { setText, text } from "../state/document";
import { wantedPointer } from "../state/shell";
import { problem } from "../state/solver";

/** Typing has to pause this long before the job is solved. */
const PAUSE_MS = 250;

const LOOK = [
  EditorView.theme({
    "&": { height: "100%", fontSize: "12.5px" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
    ".cm-content": { caretColor: "var(--text)", padding: "10px 0" },
    ".cm-gutters": { background: "var(--panel)", color: "var(--muted)", border: "none" },
    ".cm-gutter-lint": { width: "1.2em" },
    ".cm-activeLine": { background: "transparent" },
    "&.cm-focused .cm-activeLine": { background: "var(--wash)" },
    ".cm-tooltip": { background: "var(--panel)", border: "1px solid var(--border)", maxWidth: "360px" },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.string, color: "var(--code-text)" },
      { tag: [tags.number, tags.bool, tags.null], color: "var(--code-number)" },
      { tag: [tags.separator, tags.brace, tags.squareBracket], color: "var(--muted)" },
    ]),
  ),
];

/** The editor counts a line end as one character, so offsets are taken in its own text. */
function diagnosticsOf(found: Problem | undefined, source: string): Diagnostic[] {
  if (!found) return [];
  const broken = syntaxFault(source);
  if (broken) return [{ ...broken, severity: "error", message: found.detail ?? found.title }];
  return (found.errors ?? []).map(({ pointer = "", detail }) => ({
    ...locate(source, pointer),
    severity: "error",
    message: detail,
  }));
}

/** Replaces only what differs, so that the cursor and the scroll position stay. */
function showText(editor: EditorView, wanted: string): void {
  const [old, next] = [editor.state.doc.toString(), wanted.replace(/\r\n?/g, "\n")];
  if (old === next) return;
  let [head, tail] = [0, 0];
  const most = Math.min(old.length, next.length);
  while (head < most && old[head] === next[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  const changes = { from: head, to: old.length - tail, insert: next.slice(head, next.length - tail) };
  editor.dispatch({ changes, userEvent: "outside" });
}

/** Chromium types over a selection by way of inline styles, which the Content-Security-Policy refuses. */
function typeOverSelection({ inputType, data }: InputEvent, editor: EditorView): boolean {
  const { state } = editor;
  if (inputType !== "insertText" || !data || state.selection.main.empty) return false;
  editor.dispatch(insertBracket(state, data) ?? state.update(state.replaceSelection(data), { scrollIntoView: true }));
  return true;
}

function mount(host: HTMLElement): () => void {
  let pending = 0;
  const flush = (): void => {
    if (!pending) return;
    clearTimeout(pending);
    pending = 0;
    setText(editor.state.doc.toString(), "typing");
  };
  const editor = new EditorView({
    parent: host.attachShadow({ mode: "open" }),
    extensions: [
      [lintGutter(), lineNumbers(), highlightActiveLine(), EditorView.lineWrapping, LOOK],
      [json(), indentOnInput(), bracketMatching(), closeBrackets(), keymap.of(standardKeymap)],
      EditorView.contentAttributes.of({ "aria-label": "The job as JSON", tabindex: "0" }),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      EditorView.domEventObservers({ blur: flush, keydown: ({ ctrlKey, metaKey }) => (ctrlKey || metaKey) && flush() }),
      EditorView.updateListener.of(({ transactions }) => {
        if (!transactions.some((change) => change.docChanged && !change.isUserEvent("outside"))) return;
        clearTimeout(pending);
        pending = window.setTimeout(flush, PAUSE_MS);
      }),
    ],
  });
  const stops = [
    effect(() => showText(editor, text.value)),
    effect(() =>
      editor.dispatch(setDiagnostics(editor.state, diagnosticsOf(problem.value, editor.state.doc.toString()))),
    ),
    effect(() => {
      if (wantedPointer.value === undefined) return;
      const { from, to } = locate(editor.state.doc.toString(), wantedPointer.value);
      wantedPointer.value = undefined;
      editor.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
      editor.focus();
    }),
  ];
  return () => {
    for (const stop of stops) stop();
    flush();
    editor.destroy();
  };
}

export function JsonView(): VNode {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => (host.current ? mount(host.current) : undefined), []);
  return <div ref={host} class="json" />;
}
