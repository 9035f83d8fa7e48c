import { FolderOpen } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { listExamples } from "../api/client";
import type { Example } from "../api/types";
import { Modal } from "../controls/modal";
import { SCENARIOS } from "../scenarios";
import { origin } from "../state/document";
import { openExample, openFiles, openScenario } from "../state/open";
import { attempt } from "../state/shell";

function OwnFile(): VNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <li>
      <button class="scenario" onClick={() => input.current?.click()}>
        <span class="picture">
          <FolderOpen />
        </span>
        <strong>Your own file</strong>
        <span>A job or a Gmsh mesh. You can drop it anywhere on the page.</span>
      </button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => attempt(openFiles([...(currentTarget.files ?? [])]))}
      />
    </li>
  );
}

export function Gallery(): VNode {
  const [examples, setExamples] = useState<Example[]>([]);
  useEffect(() => attempt(listExamples().then(setExamples)), []);
  return (
    <Modal title="Scenarios" size="wide">
      <ul class="gallery">
        {SCENARIOS.map((scenario) => (
          <li key={scenario.id}>
            <button
              class="scenario"
              aria-current={origin.value.scenario === scenario.id}
              onClick={() => attempt(openScenario(scenario))}
            >
              <img class="picture" src={scenario.picture} alt="" />
              <strong>{scenario.title}</strong>
              <span>{scenario.teaser}</span>
            </button>
          </li>
        ))}
        <OwnFile />
      </ul>
      <h3>The daemon’s examples</h3>
      <div class="chips">
        {examples.map(({ name, description }) => (
          <button key={name} class="button" title={description} onClick={() => attempt(openExample(name))}>
            {name}
          </button>
        ))}
      </div>
      <p class="note">
        Everything here is plain HTTP: see the <a href="v1/openapi.json">API’s description</a>. The page is built with{" "}
        <a href="assets/licenses.txt">these libraries</a>.
      </p>
    </Modal>
  );
}
