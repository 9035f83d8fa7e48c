import { computed } from "@preact/signals";
import { Download, LayoutGrid, ListChecks, Moon, Redo2, Sun, Undo2, type LucideIcon } from "lucide-preact";
import type { VNode } from "preact";
import { connection } from "./api/client";
import { IconButton } from "./controls/buttons";
import { Notice } from "./controls/modal";
import { Design } from "./design/design";
import { Export } from "./dialogs/export";
import { Gallery } from "./dialogs/gallery";
import { Jobs } from "./dialogs/jobs";
import { TokenPrompt } from "./dialogs/token";
import { Results } from "./results/results";
import { Stage } from "./stage/stage";
import { canRedo, canUndo, redo, undo } from "./state/document";
import { dialog, editorTab, isDark, toggleTheme } from "./state/shell";
import { activity } from "./state/solver";

const DIALOGS = { scenarios: Gallery, jobs: Jobs, export: Export };

const isBusy = computed(() => activity.value !== undefined);

function Opener({ opens, label, icon: Icon }: { opens: keyof typeof DIALOGS; label: string; icon: LucideIcon }): VNode {
  return (
    <button class={`button opener ${opens}`} aria-haspopup="dialog" onClick={() => (dialog.value = opens)}>
      <Icon />
      <span>{label}</span>
    </button>
  );
}

function Header(): VNode {
  return (
    <header>
      <h1>
        <img src="assets/icon.svg" alt="" />
        <span>fembem</span>
      </h1>
      <Opener opens="scenarios" label="Scenarios" icon={LayoutGrid} />
      <IconButton label="Undo" icon={Undo2} onClick={undo} disabled={!canUndo.value} />
      <IconButton label="Redo" icon={Redo2} onClick={redo} disabled={!canRedo.value} />
      <span class="spacer" />
      <IconButton
        label={isDark.value ? "Light theme" : "Dark theme"}
        icon={isDark.value ? Sun : Moon}
        onClick={toggleTheme}
      />
      <Opener opens="jobs" label="Jobs" icon={ListChecks} />
      <Opener opens="export" label="Export" icon={Download} />
    </header>
  );
}

function Dialogs(): VNode {
  if (connection.value === "locked") return <TokenPrompt />;
  const Open = dialog.value ? DIALOGS[dialog.value] : Notice;
  return <Open />;
}

export function App(): VNode {
  return (
    <>
      <Header />
      <main data-editor={editorTab} data-busy={isBusy}>
        <Design />
        <Stage />
        <Results />
      </main>
      <Dialogs />
    </>
  );
}
