// Evaluates a job's expressions, so that shapes can be drawn and dragged before the daemon has answered.
import { tidy } from "../format";
import { named, type Scalar } from "./types";

type Lookup = (name: string) => number;

const CONSTANTS: Record<string, number> = { pi: Math.PI, eps0: 8.8541878128e-12, mu0: 1.25663706212e-6 };

const { sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, exp, log, log10, sqrt, abs, sign, min, max, floor } =
  Math;
const FUNCTIONS: Record<string, (...values: number[]) => number> = {
  ...{ sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, exp, log, log10, sqrt, abs, sign, min, max, floor },
  mod: (a, b) => a - b * floor(a / b),
};

const UNARY = 7;
const POWER = 8;
const OPERATORS: Record<string, [precedence: number, apply: (a: number, b: number) => number | boolean]> = {
  "||": [1, (a, b) => a !== 0 || b !== 0],
  "&&": [2, (a, b) => a !== 0 && b !== 0],
  "==": [3, (a, b) => a === b],
  "!=": [3, (a, b) => a !== b],
  "<": [4, (a, b) => a < b],
  "<=": [4, (a, b) => a <= b],
  ">": [4, (a, b) => a > b],
  ">=": [4, (a, b) => a >= b],
  "+": [5, (a, b) => a + b],
  "-": [5, (a, b) => a - b],
  "*": [6, (a, b) => a * b],
  "/": [6, (a, b) => a / b],
  "^": [POWER, (a, b) => a ** b],
  "**": [POWER, (a, b) => a ** b],
};

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z_]\w*|\*\*|&&|\|\||[<>=!]=|\S/gi;

/** Precedence climbing. Throws on text that is no expression. */
function calculate(text: string, lookup: Lookup): number {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;

  function followedBy(token: string, value: number): number {
    if (!accept(token)) throw new SyntaxError(text);
    return value;
  }

  function operand(): number {
    if (accept("-")) return -binary(UNARY);
    if (accept("+")) return binary(UNARY);
    if (accept("!")) return Number(binary(UNARY) === 0);
    if (accept("(")) return followedBy(")", conditional());
    const token = tokens.shift() ?? "";
    if (/^[\d.]/.test(token)) return Number(token);
    if (!accept("(")) return lookup(token);
    const values = [conditional()];
    while (accept(",")) values.push(conditional());
    return followedBy(")", named(FUNCTIONS, token)?.(...values) ?? NaN);
  }

  function binary(lowest: number): number {
    let value = operand();
    for (let next; (next = named(OPERATORS, tokens[0])) && next[0] >= lowest;) {
      const [precedence, apply] = next;
      tokens.shift();
      value = Number(apply(value, binary(precedence === POWER ? POWER : precedence + 1)));
    }
    return value;
  }

  function conditional(): number {
    const condition = binary(1);
    if (!accept("?")) return condition;
    const [yes, no] = [followedBy(":", conditional()), conditional()];
    return condition ? yes : no;
  }

  const value = conditional();
  return tokens.length ? NaN : value;
}

/** The number that a value stands for, or NaN if it is wrong or depends on place or time. */
export function evaluate(value: unknown, parameters: Record<string, Scalar> = {}): number {
  const known = new Map<string, number>();

  function lookup(name: string): number {
    if (!known.has(name)) {
      known.set(name, NaN); // what a circular definition finds
      known.set(name, valueOf(named(parameters, name) ?? named(CONSTANTS, name)));
    }
    return known.get(name) ?? NaN;
  }

  function valueOf(source: unknown): number {
    if (typeof source === "number") return source;
    return typeof source === "string" ? calculate(source, lookup) : NaN;
  }

  try {
    return valueOf(value);
  } catch {
    return NaN;
  }
}

/** A sum, without the noise that cancellation leaves. */
function sum(a: number, b: number): number {
  return Math.abs(a + b) < 1e-11 * Math.abs(a) ? 0 : tidy(a + b);
}

/** Adds a constant, and keeps an expression's parameters at work: "gap/2" moved by 0.3 is "gap/2 + 0.3". */
export function shifted(value: Scalar, by: number): Scalar {
  if (by === 0) return value;
  if (typeof value === "number") return sum(value, by);
  const outsideBrackets = value.replace(/\(.*\)/, "");
  const safe = /[?<>=!&|]/.test(outsideBrackets) || /\).*[?<>=!&|]/.test(value) ? `(${value})` : value;
  const [, head = safe, sign = "+", constant = "0"] = /^(.*[\w)]) ([+-]) ([\d.]+(?:e[+-]?\d+)?)$/.exec(safe) ?? [];
  const total = sum(Number(sign + constant), by);
  return total === 0 ? head : `${head} ${total < 0 ? "-" : "+"} ${Math.abs(total)}`;
}
