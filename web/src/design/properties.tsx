// The fields for what a region is made of and what holds on a boundary.
import type { VNode } from "preact";
import { ScalarField, scalarFrom, Select, typedForm } from "../controls/fields";
import { quantity } from "../format";
import { redirectGround, setDuration, setEntry, type Table } from "../job/edits";
import { vocabularyOf, type Property } from "../job/physics";
import { endTime } from "../job/previews";
import { named, type Job, type Settings } from "../job/types";
import { amplitudeOf, WAVEFORMS } from "../job/waveforms";
import { edit, job } from "../state/document";

interface Place {
  table: Table;
  name: string;
}

const settingsAt = (of: Job, { table, name }: Place): Settings => named(of[table], name) ?? {};

function change(target: Job, place: Place, changes: Settings): void {
  setEntry(target, place.table, place.name, { ...settingsAt(target, place), ...changes });
}

function Waveform({ place, property }: { place: Place; property: Property }): VNode {
  const value = settingsAt(job.value, place)[property.key];
  const amplitude = amplitudeOf(value);
  const matches = (kind: string): boolean => WAVEFORMS[kind](amplitude, endTime(job.value)) === value;
  const kind = typeof value === "number" ? "Constant" : (Object.keys(WAVEFORMS).find(matches) ?? "Custom");
  const choose = (chosen: string): void =>
    edit((target) => {
      if (!target.time && chosen !== "Constant") setDuration(target, 0.02);
      change(target, place, { [property.key]: scalarFrom(WAVEFORMS[chosen](amplitude, endTime(target))) });
    });
  const kinds = [...new Set([...Object.keys(WAVEFORMS), kind])];
  return <Select label="Waveform" value={kind} options={kinds.map((k) => [k, k])} onChange={choose} />;
}

function Value({ place, property, wide }: { place: Place; property: Property; wide?: boolean }): VNode {
  const { key, label, symbol, unit, fallback } = property;
  return (
    <ScalarField
      {...{ unit, wide }}
      label={key === "floating" ? "Total charge or flux" : `${label} ${symbol}`}
      placeholder={typedForm(fallback)}
      value={settingsAt(job.value, place)[key]}
      onChange={(value) =>
        edit((target) => change(target, place, { [key]: value ?? (fallback === undefined ? 0 : undefined) }))
      }
    />
  );
}

/** One of several properties that exclude each other, or none of them if `none` names that choice. */
function OneOf({
  place,
  label,
  choices,
  none,
}: {
  place: Place;
  label: string;
  choices: Property[];
  none?: string;
}): VNode {
  const chosen = choices.find(({ key }) => key in settingsAt(job.value, place));
  const choose = (key: string): void =>
    edit((target) => {
      const cleared = Object.fromEntries(
        [...choices.map((choice) => choice.key), "ambient"].map((k) => [k, undefined]),
      );
      if (place.table === "boundaries" && key !== "voltage") redirectGround(target, place.name);
      if (place.table === "boundaries" && !key) return setEntry(target, place.table, place.name, undefined);
      change(target, place, {
        ...cleared,
        ...(key === "transfer" ? { transfer: 1, ambient: 0 } : key ? { [key]: 0 } : {}),
      });
    });
  const options = choices.map(({ key, label }): [string, string] => [key, label]);
  return (
    <>
      <Select
        label={label}
        value={chosen?.key ?? ""}
        options={none ? [["", none], ...options] : options}
        onChange={choose}
      />
      {chosen?.inTime && <Waveform place={place} property={chosen} />}
      {chosen && <Value place={place} property={chosen} wide />}
      {chosen?.key === "transfer" && <Value place={place} property={AMBIENT} wide />}
    </>
  );
}

const AMBIENT: Property = { key: "ambient", label: "Ambient value", symbol: "", unit: "" };

export function Material({ name }: { name: string }): VNode {
  const { material, drives } = vocabularyOf(job.value);
  const place: Place = { table: "regions", name };
  return (
    <div class="fields">
      {material.map((property) => (
        <Value key={property.key} place={place} property={property} />
      ))}
      {drives.length > 0 && <OneOf place={place} label="Source" choices={drives} none="None" />}
    </div>
  );
}

/** A body in free space can have only the conditions of an electrode. */
export function Condition({ name, label, isBody }: { name: string; label: string; isBody?: boolean }): VNode {
  const all = vocabularyOf(job.value).conditions;
  const given = named(job.value.boundaries, name) ?? {};
  const choices = all.filter(({ key }, k) => !isBody || k === 0 || key === "floating" || key in given);
  return (
    <div class="fields">
      <OneOf place={{ table: "boundaries", name }} label={label} choices={choices} none={isBody ? undefined : "Open"} />
    </div>
  );
}

/** The first thing that the job says about a name, as in "εr 4". */
export function summaryOf(table: Table, name: string): string {
  const { material, drives, conditions } = vocabularyOf(job.value);
  const settings = settingsAt(job.value, { table, name });
  const property = (table === "regions" ? [...drives, ...material] : conditions).find(({ key }) => key in settings);
  if (!property) return "";
  const value = settings[property.key];
  if (property.key === "floating") return "floating";
  return `${property.symbol} = ${typeof value === "number" ? quantity(value, property.unit) : typedForm(value)}`;
}
