// The state of the page around the job: theme, open dialog, notices.
import { computed, effect, signal } from "@preact/signals";
import { problemOf } from "../api/client";

const THEME_KEY = "fembem.theme";
const NOTICE_MS = 5000;

const systemTheme = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(systemTheme.matches);
systemTheme.addEventListener("change", (event) => (systemIsDark.value = event.matches));
const chosenTheme = signal(localStorage.getItem(THEME_KEY));

export const isDark = computed(() => (chosenTheme.value ? chosenTheme.value === "dark" : systemIsDark.value));

effect(() => {
  document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
});

export function toggleTheme(): void {
  const theme = isDark.value ? "light" : "dark";
  localStorage.setItem(THEME_KEY, theme);
  chosenTheme.value = theme;
}

export const dialog = signal<"scenarios" | "jobs" | "export" | undefined>(undefined);
export const editorTab = signal<"design" | "json">("design");
/** A place in the job that the JSON view should scroll to. */
export const wantedPointer = signal<string | undefined>(undefined);

export const notice = signal("");
let noticeTimer = 0;

export function notify(message: string): void {
  notice.value = message;
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => (notice.value = ""), NOTICE_MS);
}

/** Lets a task run by itself, and tells the user if it fails. */
export function attempt(task: Promise<unknown>): void {
  task.catch((error: unknown) => {
    const { title, detail } = problemOf(error);
    notify(detail ?? title);
  });
}
