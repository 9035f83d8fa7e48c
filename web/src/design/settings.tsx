// What holds for the whole job: its unit, mesh, time and surroundings.
import type { VNode } from "preact";
import { ScalarField, Section, Select } from "../controls/fields";
import { percent, unitSymbol } from "../format";
import { setDuration } from "../job/edits";
import { evaluate } from "../job/expression";
import { METRES, unitOf, vocabularyOf } from "../job/physics";
import { endTime, sizesItself } from "../job/previews";
import type { Job, Scalar } from "../job/types";
import { edit, job } from "../state/document";

const TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5];

const REGIMES: [string, string][] = [
  ["capacitive", "Just after switching on"],
  ["resistive", "Long after switching on"],
];

function setMesh(target: Job, changes: Job["mesh"]): void {
  const mesh = { ...target.mesh, ...changes };
  if (mesh.size === undefined || mesh.tolerance !== undefined) delete mesh.kind;
  target.mesh = Object.values(mesh).some((value) => value !== undefined) ? mesh : undefined;
}

function Accuracy(): VNode {
  const given = evaluate(job.value.mesh?.tolerance, job.value.parameters) || undefined;
  const tolerances = [...new Set([...TOLERANCES, ...(given ? [given] : [])])];
  return (
    <Select
      label="Refine to an error of"
      value={String(given ?? "")}
      options={[
        ["", sizesItself(job.value) ? "Automatic" : "Do not refine"],
        ...tolerances.map((t): [string, string] => [String(t), percent(t)]),
      ]}
      onChange={(value) => edit((target) => setMesh(target, { tolerance: Number(value) || undefined }))}
    />
  );
}

function Duration(): VNode {
  const { time } = job.value;
  const setSteps = (steps: Scalar = 100): void =>
    edit(
      (target) => (target.time = { ...target.time, end: target.time?.end ?? endTime(target), steps, grid: undefined }),
    );
  return (
    <>
      <ScalarField
        label="Duration"
        unit="s"
        value={time?.end ?? endTime(job.value)}
        onChange={(end) => edit((target) => setDuration(target, end))}
      />
      <ScalarField label="Time steps" value={time?.steps} onChange={setSteps} />
    </>
  );
}

function AppliedField({ axis }: { axis: number }): VNode {
  const given = job.value.exterior ? job.value.exterior.applied_field : undefined;
  const field: unknown[] = Array.isArray(given) ? given : [0, 0];
  const set = (value: Scalar = 0): void =>
    edit((target) => (target.exterior = { ...target.exterior, applied_field: field.with(axis, value) }));
  const label = `Applied ${job.value.physics === "magnetic" ? "B" : "E"}${"xy"[axis]}`;
  return <ScalarField label={label} unit={vocabularyOf(job.value).strength.unit} value={field[axis]} onChange={set} />;
}

export function Settings(): VNode {
  const { time, mesh, physics = "diffusion", exterior, shapes, regime } = job.value;
  const unit = unitOf(job.value);
  return (
    <Section title="Settings">
      <div class="fields">
        <Select
          label="Lengths are in"
          value={unit}
          options={Object.keys(METRES).map((key) => [key, unitSymbol(key)])}
          onChange={(next) => edit((target) => (target.unit = next))}
        />
        <Select
          label="Time"
          value={time ? "transient" : "steady"}
          options={[
            ["steady", "Steady"],
            ["transient", "Transient"],
          ]}
          onChange={(kind) => edit((target) => setDuration(target, kind === "steady" ? undefined : 1))}
        />
        {time && <Duration />}
        <Accuracy />
        {shapes && (
          <ScalarField
            label={mesh?.kind === "grid" ? "Grid size" : "Mesh size"}
            unit={unitSymbol(unit)}
            placeholder="automatic"
            value={mesh?.size}

            onChange={(size) => edit((target) => setMesh(target, { size }))}
          />
        )}
      </div>
      {regime && (
        <Select
          label="State"
          value={regime}
          options={REGIMES}
          onChange={(next) => edit((target) => (target.regime = next))}
        />
      )}
      {physics !== "diffusion" && exterior !== false && (
        <div class="fields">
          <AppliedField axis={0} />
          <AppliedField axis={1} />
        </div>
      )}
    </Section>
  );
}
