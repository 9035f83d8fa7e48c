// Labelled inputs. What is typed takes effect on Enter or on leaving the field.
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { isRecord, type Scalar } from "../job/types";

interface InputProps {
  label: string;
  value: string;
  unit?: string;
  placeholder?: string;
  wide?: boolean;
  hidesLabel?: boolean;
  onCommit: (text: string) => void;
}

export function TextField({ label, value, unit, placeholder, wide, hidesLabel, onCommit }: InputProps): VNode {
  const [typed, setTyped] = useState<string>();
  const commit = (): void => {
    if (typed !== undefined && typed !== value) onCommit(typed.trim());
    setTyped(undefined);
  };
  return (
    <label class={wide ? "field wide" : "field"}>
      <span class={hidesLabel ? "unseen" : "label"}>{label}</span>
      <span class="box">
        <input
          value={typed ?? value}
          placeholder={placeholder}
          spellcheck={false}
          autocomplete="off"
          autocapitalize="off"
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          onBlur={commit}
          onKeyDown={({ key }) => (key === "Enter" ? commit() : key === "Escape" && setTyped(undefined))}
        />
        {unit && <span class="unit">{unit}</span>}
      </span>
    </label>
  );
}

/** A value of the job as it is typed. */
export function typedForm(value: unknown): string {
  if (typeof value === "number")
    return Math.abs(value) >= 1e5 && value % 1000 === 0 ? value.toExponential().replace("+", "") : String(value);
  if (typeof value === "string") return value;
  return isRecord(value) ? "(a waveform)" : "";
}

/** A number if the text is one, with a decimal point or comma, and else an expression. */
export function scalarFrom(text: string): Scalar | undefined {
  const ascii = text.replaceAll("−", "-");
  const number = Number(ascii.replace(/^(-?\d*),(\d{1,2})$/, "$1.$2"));
  return text === "" ? undefined : Number.isFinite(number) ? number : ascii;
}

type ScalarProps = Omit<InputProps, "value" | "onCommit"> & {
  value: unknown;
  /** Hears nothing for an emptied field. */
  onChange: (value: Scalar | undefined) => void;
};

export function ScalarField({ value, onChange, ...rest }: ScalarProps): VNode {
  return <TextField {...rest} value={typedForm(value)} onCommit={(text) => onChange(scalarFrom(text))} />;
}

interface SelectProps {
  label: string;
  value: string;
  options: [value: string, label: string][];
  onChange: (value: string) => void;
  hidesLabel?: boolean;
}

export function Select({ label, value, options, onChange, hidesLabel }: SelectProps): VNode {
  return (
    <label class="field">
      <span class={hidesLabel ? "unseen" : "label"}>{label}</span>
      <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
        {options.map(([key, text]) => (
          <option key={key} value={key}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Section({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="section">
      <h2>{title}</h2>
      {children}
    </section>
  );
}
