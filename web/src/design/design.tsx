import type { VNode } from "preact";
import { Segments } from "../controls/buttons";
import { vocabularyOf } from "../job/physics";
import { job, parsed, text } from "../state/document";
import { editorTab } from "../state/shell";
import { JsonView } from "./json-view";
import { Parameters } from "./parameters";
import { Parts } from "./parts";
import { Settings } from "./settings";

function Forms(): VNode {
  const { name, description } = job.value;
  return (
    <div class="scroller">
      <div class="section about">
        <h2>{name ?? "Untitled job"}</h2>
        {description && <p>{description}</p>}
        {!parsed.value && <p class="warning">The JSON has a fault. Mend it there, or undo.</p>}
      </div>
      <fieldset disabled={!parsed.value} aria-label="The job">
        <Parameters />
        <Parts />
        <Settings />
      </fieldset>
    </div>
  );
}

export function Design(): VNode {
  return (
    <section class="panel design" aria-label="Job">
      <div class="bar">
        <Segments label="Edit as" choice={editorTab} options={{ design: "Design", json: "JSON" }} />
        <span class="badge">{vocabularyOf(job.value).title}</span>
      </div>
      {editorTab.value === "json" ? <JsonView /> : text.value && <Forms />}
    </section>
  );
}
