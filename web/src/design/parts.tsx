// The list of shapes, mesh groups and probes. The selected one opens into its form.
import { useSignal } from "@preact/signals";
import { Circle, Crosshair, Pentagon, Slash, Square, Trash2, type LucideIcon } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { Section, Select, TextField } from "../controls/fields";
import { plain } from "../format";
import { renameShape, setRole, type Table } from "../job/edits";
import type { Figure, Probe, Role } from "../job/figures";
import { named, type Job, type Shape } from "../job/types";
import { deleteSelection } from "../state/actions";
import { edit, figures, job, probes, selectedFigure, selectedProbe, selection } from "../state/document";
import { field } from "../state/picture";
import { notify } from "../state/shell";
import { Dimensions, Position } from "./dimensions";
import { Condition, Material, summaryOf } from "./properties";

const ROLES: [Role, string][] = [
  ["electrode", "Electrode"],
  ["material", "Material"],
  ["space", "Free space"],
];

interface RowProps {
  name: string;
  summary: string;
  icon: LucideIcon;
  role: Role;
  isOpen: boolean;
  onToggle: () => void;
  children: ComponentChildren;
}

function Row({ name, summary, icon: Icon, role, isOpen, onToggle, children }: RowProps): VNode {
  return (
    <li class={isOpen ? "part open" : "part"}>
      <button class="row" aria-expanded={isOpen} onClick={onToggle}>
        <Icon class={role} />
        <span class="name">{name}</span>
        <span class="summary">{summary}</span>
      </button>
      {isOpen && <div class="form">{children}</div>}
    </li>
  );
}

function Delete(): VNode {
  return (
    <button class="button quiet danger" onClick={deleteSelection}>
      <Trash2 /> Delete
    </button>
  );
}

function ShapeRow({ figure }: { figure: Figure }): VNode {
  const { shape, role, index, closed } = figure;
  const { name } = shape;
  const isOpen = selectedFigure.value === figure;
  const change = (apply: (target: Job, copy: Shape) => void): void =>
    edit((target) => target.shapes && apply(target, target.shapes[index]));
  return (
    <Row
      {...{ name, role, isOpen }}
      summary={role === "space" ? "free space" : summaryOf(role === "material" ? "regions" : "boundaries", name)}
      icon={shape.rectangle ? Square : shape.line ? Slash : shape.polygon ? Pentagon : Circle}
      onToggle={() => (selection.value = isOpen ? undefined : { shape: index })}
    >
      <div class="fields">
        <TextField
          label="Name"
          value={name}
          onCommit={(next) => next && change((t, copy) => renameShape(t, copy, next))}
        />
        {closed && (
          <Select
            label="Kind"
            value={role}
            options={ROLES}
            onChange={(next) => change((t, copy) => setRole(t, copy, next as Role))}
          />
        )}
      </div>
      {role === "material" && <Material name={name} />}
      {role === "material" && <Condition name={name} label="Its outline" />}
      {(role === "electrode" || !closed) && <Condition name={name} label="Condition" isBody={closed} />}
      <Dimensions figure={figure} />
      <Delete />
    </Row>
  );
}

function renameProbe(from: string, to: string): void {
  if (!to || named(job.value.output?.probes, to)) return notify("A probe needs a name of its own.");
  edit((target) => {
    const entries = Object.entries(target.output?.probes ?? {});
    target.output = { ...target.output, probes: Object.fromEntries(entries.map(([k, v]) => [k === from ? to : k, v])) };
  });
  selection.value = { probe: to };
}

function ProbeRow({ probe }: { probe: Probe }): VNode {
  const { name, point } = probe;
  const isOpen = selectedProbe.value === probe;
  return (
    <Row
      {...{ name, isOpen }}
      role="space"
      summary={point.map((value) => plain(value, 8)).join(", ")}
      icon={Crosshair}
      onToggle={() => (selection.value = isOpen ? undefined : { probe: name })}
    >
      <div class="fields">
        <TextField label="Name" wide value={name} onCommit={(next) => renameProbe(name, next)} />
        <Position point={point} prefix="" />
      </div>
      <Delete />
    </Row>
  );
}

/** A region or boundary of a mesh that the job brings along. */
function GroupRow({ table, name }: { table: Table; name: string }): VNode {
  const isOpen = useSignal(false);
  const isRegion = table === "regions";
  return (
    <Row
      name={name}
      role={isRegion ? "material" : "electrode"}
      summary={summaryOf(table, name)}
      icon={isRegion ? Pentagon : Slash}
      isOpen={isOpen.value}
      onToggle={() => (isOpen.value = !isOpen.value)}
    >
      {isRegion ? <Material name={name} /> : <Condition name={name} label="Condition" />}
    </Row>
  );
}

function groupsOf(table: Table): VNode[] {
  const names = job.value.shapes ? [] : Object.keys({ ...field.value?.inside.mesh[table], ...job.value[table] });
  return names.map((name) => <GroupRow key={`${table} ${name}`} table={table} name={name} />);
}

export function Parts(): VNode {
  return (
    <Section title="Parts">
      <ul class="parts">
        {figures.value.map((figure) => (
          <ShapeRow key={figure.index} figure={figure} />
        ))}
        {groupsOf("regions")}
        {groupsOf("boundaries")}
        {probes.value.map((probe, k) => (
          <ProbeRow key={`probe ${k}`} probe={probe} />
        ))}
      </ul>
    </Section>
  );
}
