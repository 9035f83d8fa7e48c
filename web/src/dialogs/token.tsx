import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { probe, setToken, token } from "../api/client";
import { Modal } from "../controls/modal";

export function TokenPrompt(): VNode {
  const typed = useSignal("");
  const wasRefused = useSignal(token.peek() !== "");
  const send = (event: Event): void => {
    event.preventDefault();
    setToken(typed.value);
    void probe().then(() => (wasRefused.value = true)); // an accepted token has closed this prompt by then
  };
  return (
    <Modal title="This daemon wants a token" size="narrow" insists>
      <form class="token" onSubmit={send}>
        <p class="note">Whoever runs the daemon has it. It is kept in this tab only.</p>
        <label class="field">
          <span class="label">Token</span>
          <span class="box">
            <input
              type="password"
              autocomplete="off"
              required
              value={typed}
              onInput={({ currentTarget }) => (typed.value = currentTarget.value)}
            />
          </span>
        </label>
        {wasRefused.value && (
          <p class="refusal" role="alert">
            That token was not accepted.
          </p>
        )}
        <button class="button primary">Continue</button>
      </form>
    </Modal>
  );
}
