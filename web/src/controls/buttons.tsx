import type { Signal } from "@preact/signals";
import type { LucideIcon } from "lucide-preact";
import type { VNode } from "preact";

interface IconButtonProps {
  label: string;
  icon: LucideIcon;
  onClick: () => void;
  solid?: boolean;
  disabled?: boolean;
  pressed?: boolean;
}

export function IconButton({ label, icon: Icon, onClick, solid, disabled, pressed }: IconButtonProps): VNode {
  return (
    <button
      type="button"
      class="icon"
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      {...{ onClick, disabled }}
    >
      <Icon fill={solid ? "currentColor" : "none"} />
    </button>
  );
}

interface SegmentsProps<T extends string> {
  label: string;
  choice: Signal<T>;
  options: Record<T, string>;
}

/** One choice out of a few, all in sight. */
export function Segments<T extends string>({ label, choice, options }: SegmentsProps<T>): VNode {
  return (
    <div class="segments" role="group" aria-label={label}>
      {(Object.keys(options) as T[]).map((key) => (
        <button key={key} aria-pressed={choice.value === key} onClick={() => (choice.value = key)}>
          {options[key]}
        </button>
      ))}
    </div>
  );
}
