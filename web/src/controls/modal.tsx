import { X } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { dialog, notice } from "../state/shell";
import { IconButton } from "./buttons";

interface ModalProps {
  title: string;
  size: "narrow" | "medium" | "wide";
  /** It stays until its question is answered. */
  insists?: boolean;
  children: ComponentChildren;
}

export function Notice(): VNode {
  return (
    <div class="notices" role="status">
      {notice.value && <p>{notice.value}</p>}
    </div>
  );
}

export function Modal({ title, size, insists, children }: ModalProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opened = element.current;
    opened?.showModal();
    return () => opened?.close(); // which hands the focus back
  }, []);
  const close = (): void => {
    if (!insists) dialog.value = undefined;
  };
  return (
    <dialog
      ref={element}
      class={size}
      aria-label={title}
      onCancel={(event) => {
        event.preventDefault();
        close();
      }}
      onPointerDown={({ target }) => target === element.current && close()}
    >
      <div class="heading">
        <h2>{title}</h2>
        {!insists && <IconButton label="Close" icon={X} onClick={close} />}
      </div>
      <div class="content">{children}</div>
      <Notice />
    </dialog>
  );
}
