import { computed, signal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Result } from "../api/types";
import { Section, Select } from "../controls/fields";
import { count, plain, quantity, vector } from "../format";
import { evaluate } from "../job/expression";
import { unitOf } from "../job/physics";
import { sweepSize } from "../job/previews";
import { job, origin } from "../state/document";
import { storeAndSolve } from "../state/open";
import { frame, shown, shownTime } from "../state/picture";
import { attempt, dialog } from "../state/shell";
import { isCurrent, LIVE_SWEEP_POINTS, ofOpenJob, problem, solution, sweep } from "../state/solver";
import { time } from "../state/view";
import { convergenceCharts, lineCharts, sweepCharts, timeCharts } from "./charts";
import { Headline } from "./headline";
import { Plot, type Chart } from "./plot";
import { groupsOf } from "./series";
import { Table } from "./table";

const result = computed(() => shown.value?.result ?? {});
const overTime = computed(() => timeCharts(result.value));
const alongLines = computed(() =>
  lineCharts(result.value, shown.value?.snapshots[frame.value] ?? 0, unitOf(job.value)),
);
const overLevels = computed(() => convergenceCharts(result.value));

interface ChooserProps {
  label: string;
  charts: Chart[];
  /** What the title of the chart that is shown first should match. */
  prefers?: RegExp;
  mark?: number;
  onPick?: (x: number) => void;
}

function Chooser({ label, charts, prefers, ...marking }: ChooserProps): VNode {
  const title = useMemo(() => signal(""), [origin.value]);
  const chart = charts.find((c) => c.title === title.value) ?? charts.find((c) => prefers?.test(c.title)) ?? charts[0];
  return (
    <div class="chooser">
      <Select
        label={label}
        hidesLabel
        value={chart.title}
        options={charts.map((c) => [c.title, c.title])}
        onChange={(next) => (title.value = next)}
      />
      <Plot chart={chart} {...marking} />
    </div>
  );
}

function OverTime(): VNode | null {
  const charts = overTime.value;
  if (!charts.length) return null;
  const marking = { mark: shownTime.value, onPick: (t: number) => (time.value = t) };
  const second = job.value.physics === "magnetic" ? /^Loss/ : /^(Flux|Charge) on/;
  return (
    <Section title="Over time">
      <Chooser label="First plot" charts={charts} prefers={/^(Flux density|Field) at/} {...marking} />
      {charts.length > 1 && <Chooser label="Second plot" charts={charts} prefers={second} {...marking} />}
    </Section>
  );
}

function AlongLines(): VNode | null {
  if (!alongLines.value.length) return null;
  return (
    <Section title="Along lines">
      <Chooser label="Line plot" charts={alongLines.value} />
    </Section>
  );
}

function Convergence({ convergence }: Result): VNode | null {
  if (!convergence) return null;
  const rates = Object.entries(convergence.rates ?? {});
  const rows = rates.map(([norm, values]) => [norm, ...values.map((rate) => rate?.toFixed(2) ?? "–")]);
  const steps = convergence.levels.slice(1).map((_, k) => `${k}→${k + 1}`);
  const series = Object.keys(convergence.levels[0].values ?? {});
  return (
    <Section title="Convergence">
      {overLevels.value.length > 0 && <Chooser label="Convergence plot" charts={overLevels.value} />}
      {rows.length > 0 ? (
        <Table title="Orders from level to level" head={["Norm", ...steps]} rows={rows} />
      ) : (
        <Table
          title="Last values at each level"
          head={["Level", ...convergence.levels.map((_, k) => String(k))]}
          rows={series.map((key) => [key, ...convergence.levels.map(({ values }) => plain(values?.[key] ?? NaN, 5))])}
        />
      )}
    </Section>
  );
}

function Sweep(): VNode | null {
  const points = ofOpenJob(sweep.value)?.value.sweep;
  const charts = useMemo(() => sweepCharts(points ?? []), [points]);
  const size = sweepSize(job.value);
  if (!size) return null;
  const failed = points?.filter(({ error }) => error) ?? [];
  const run = (): void => {
    attempt(storeAndSolve());
    dialog.value = "jobs";
  };
  return (
    <Section title="Sweep">
      <div class={isCurrent(sweep.value) ? undefined : "outdated"}>
        {charts.length > 0 && (
          <Chooser label="Sweep plot" charts={charts} mark={evaluate(charts[0].x.label, job.value.parameters)} />
        )}
        {failed.length > 0 && (
          <p class="warning">
            {failed.length} of {size} points failed. The first: {failed[0].error?.detail}
          </p>
        )}
      </div>
      {size > LIVE_SWEEP_POINTS && !isCurrent(sweep.value) && (
        <button class="button" onClick={run}>
          Run all {count(size)} points
        </button>
      )}
    </Section>
  );
}

function Values({ of }: { of: Result }): VNode | null {
  const groups = of.times?.length === 1 ? groupsOf(of) : [];
  if (!groups.length) return null;
  return (
    <Section title="Values">
      {groups.map(({ title, unit, curves }) => (
        <Table
          key={title}
          title={title}
          rows={curves.map(({ name, first }) => [
            name,
            Array.isArray(first) ? vector(first, unit) : quantity(first ?? NaN, unit),
          ])}
        />
      ))}
    </Section>
  );
}

function Facts({ mesh, times = [], method }: Result): VNode | null {
  if (!mesh) return null;
  const facts = [
    `${count(mesh.triangles)} triangles`,
    `${count(mesh.interface_elements)} boundary elements`,
    ...(times.length > 1 ? [`${count(times.length - 1)} ${method?.scheme ?? ""} steps`] : []),
  ];
  return <p class="section facts">{facts.join(" · ")}</p>;
}

function Findings(): VNode {
  return (
    <>
      <Headline />
      <Sweep />
      <div class={isCurrent(solution.value) ? undefined : "outdated"}>
        <Convergence {...result.value} />
        <OverTime />
        <AlongLines />
        <Values of={result.value} />
        <Facts {...result.value} />
      </div>
    </>
  );
}

/** A job that has failed shows no numbers, since they would be those of an earlier one. */
export function Results(): VNode {
  return (
    <section class="panel results" aria-label="Results">
      <div class="scroller" tabIndex={0}>
        {problem.value ? (
          <div class="headline">
            <p class="empty">No results for the job as it stands.</p>
          </div>
        ) : (
          <Findings />
        )}
      </div>
    </section>
  );
}
