// A job as text: JSON that may have comments and trailing commas.
import {
  applyEdits,
  findNodeAtLocation,
  getNodeValue,
  modify,
  parseTree,
  stripComments,
  type JSONPath,
  type Node,
  type ParseError,
} from "jsonc-parser";
import { isRecord, named, type Job } from "./types";

const LINE_WIDTH = 58;

function treeOf(text: string, errors: ParseError[] = []): Node | undefined {
  return parseTree(text.replace(/^\uFEFF/, " "), errors, { allowTrailingComma: true });
}

function repeatsKey({ type, children = [] }: Node): boolean {
  if (type === "object" && new Set(children.map((pair): unknown => pair.children?.[0].value)).size < children.length) {
    return true;
  }
  return children.some(repeatsKey);
}

/** Whether the containers are what the page takes them for. The daemon judges all that is in them. */
function hasJobLayout(job: unknown): job is Job {
  if (!isRecord(job)) return false;
  const ifGiven = (value: unknown, test: (value: unknown) => boolean): boolean => value === undefined || test(value);
  const isText = (value: unknown): boolean => typeof value === "string";
  const isTable = (value: unknown): boolean => isRecord(value) && Object.values(value).every(isRecord);
  const isShape = (value: unknown): boolean => isRecord(value) && isText(value.name);
  return (
    [job.name, job.description, job.unit].every((value) => ifGiven(value, isText)) &&
    [job.parameters, job.mesh, job.time, job.output].every((value) => ifGiven(value, isRecord)) &&
    [job.regions, job.boundaries, job.study].every((value) => ifGiven(value, isTable)) &&
    ifGiven(job.physics, (value) => value === "diffusion" || value === "electric" || value === "magnetic") &&
    ifGiven(job.shapes, (value) => Array.isArray(value) && value.every(isShape))
  );
}

/** The job, unless the text is too broken for the page to work on. */
export function parseJob(text: string): Job | undefined {
  const errors: ParseError[] = [];
  const tree = treeOf(text, errors);
  if (!tree || errors.length || repeatsKey(tree)) return undefined;
  const value: unknown = structuredClone(getNodeValue(tree));
  return hasJobLayout(value) ? value : undefined;
}

/** Where the text stops being JSON, if it does. */
export function syntaxFault(text: string): { from: number; to: number } | undefined {
  const errors: ParseError[] = [];
  treeOf(text, errors);
  return errors.length ? { from: errors[0].offset, to: errors[0].offset + errors[0].length } : undefined;
}

/** The stretch of text that a JSON pointer leads to, or else the nearest thing around it. */
export function locate(text: string, pointer: string): { from: number; to: number } {
  let node = treeOf(text);
  for (const part of pointer.split("/").slice(1)) {
    const key = part.replaceAll("~1", "/").replaceAll("~0", "~");
    const child = node && findNodeAtLocation(node, [node.type === "array" ? Number(key) : key]);
    if (!child) break;
    node = child;
  }
  if (node?.parent?.type === "property") node = node.parent;
  if (!node) return { from: 0, to: 0 };
  const firstLine = text.slice(node.offset, node.offset + node.length).split("\n", 1)[0];
  return { from: node.offset, to: node.offset + firstLine.length };
}

/** JSON with everything that fits kept on one line. */
function print(value: unknown, indent = "", lead = 0): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const items = Array.isArray(value)
    ? value.map((item) => print(item, inner))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => `${JSON.stringify(key)}: ${print(item, inner, key.length + 4)}`);
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const line = open + items.join(", ") + close;
  const isNumbers = Array.isArray(value) && value.every((item) => typeof item === "number");
  const fits = indent !== "" && indent.length + lead + line.length <= LINE_WIDTH && !line.includes("\n");
  if (fits || isNumbers || !items.length) return line;
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

export const printJob = (job: Job): string => `${print(job)}\n`;

function patch(text: string, path: JSONPath, before: unknown, after: unknown): string {
  if (JSON.stringify(before) === JSON.stringify(after)) return text;
  if (isRecord(before) && isRecord(after)) {
    const keys = Object.keys({ ...before, ...after });
    return keys.reduce((sofar, key) => patch(sofar, [...path, key], named(before, key), named(after, key)), text);
  }
  if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
    return before.reduce((sofar: string, item, i) => patch(sofar, [...path, i], item, after[i]), text);
  }
  const reflows = before === undefined || typeof after === "object";
  const formattingOptions = reflows ? { insertSpaces: true, tabSize: 2 } : undefined;
  return applyEdits(text, modify(text, path, after, { formattingOptions }));
}

/** The text of a changed job. Text with comments is patched in place, so that they stay. */
export function rewrite(text: string, before: Job, after: Job): string {
  if (JSON.stringify(before) === JSON.stringify(after)) return text;
  return stripComments(text) === text ? printJob(after) : patch(text.replace(/^\uFEFF/, ""), [], before, after);
}
