import { useSignalEffect } from "@preact/signals";
import { Pause, Play } from "lucide-preact";
import type { VNode } from "preact";
import { IconButton } from "../controls/buttons";
import { clamp, quantity } from "../format";
import { endTime } from "../job/previews";
import { job } from "../state/document";
import { field, frame, shownTime } from "../state/picture";
import { playing, time } from "../state/view";

const FRAME_MS = 100;

function advance(): void {
  const times = field.value?.times ?? [];
  if (times.length > 1) time.value = times[(frame.value + 1) % times.length];
}

/** Keys go from frame to frame, while the slider itself is true to time. */
function stepByKey(event: KeyboardEvent): void {
  const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  const times = field.value?.times;
  if (!step || !times) return;
  event.preventDefault();
  time.value = times[clamp(frame.value + step, 0, times.length - 1)];
}

export function TimeBar(): VNode {
  useSignalEffect(() => {
    if (!playing.value) return;
    const timer = setInterval(advance, FRAME_MS);
    return () => clearInterval(timer);
  });
  const end = endTime(job.value) || 1;
  const label = quantity(shownTime.value, "s");
  return (
    <div class="timebar">
      <IconButton
        label={playing.value ? "Pause" : "Play"}
        icon={playing.value ? Pause : Play}
        solid
        onClick={() => (playing.value = !playing.value)}
      />
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={label}
        min={0}
        max={end}
        step="any"
        value={Math.min(time.value, end)}
        onKeyDown={stepByKey}
        onInput={({ currentTarget }) => {
          playing.value = false;
          time.value = currentTarget.valueAsNumber;
        }}
      />
      <span class="clock">t = {label}</span>
    </div>
  );
}
