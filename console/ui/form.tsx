import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../api/client.ts";
import { Button } from "./button.tsx";
import { Notice } from "./states.tsx";

/** A form's fields, its button and what submitting it does. */
export interface FormProps {
  submitLabel: string;
  danger?: boolean;
  /** What it throws is shown in the form, which keeps all that was typed. */
  onSubmit(): Promise<unknown>;
  onCancel?(): void;
  children: ComponentChildren;
}

export function Form({ submitLabel, danger, onSubmit, onCancel, children }: FormProps): VNode {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string>();

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    event.stopPropagation();
    if (busy) {
      return;
    }
    setBusy(true);
    setError(undefined);
    await onSubmit().catch((failure: unknown) => setError(messageOf(failure)));
    setBusy(false);
  }

  return (
    <form class="stack" onSubmit={submit}>
      {children}
      {error && <Notice tone="bad">{error}</Notice>}
      <div class="row form-actions">
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
        <Button submit kind={danger ? "danger" : "primary"} busy={busy}>
          {submitLabel}
        </Button>
      </div>
    </form>
  );
}

/** Gives the props that tie an input to one field of a draft. */
export type Bind<Draft> = <Name extends keyof Draft>(
  name: Name,
) => { value: Draft[Name]; onValue(value: Draft[Name]): void };

/** A form's values, and `bind`, whose result is spread on a field: `{...bind("email")}`. */
export function useDraft<Draft extends object>(initial: Draft): [Draft, Bind<Draft>] {
  const [draft, setDraft] = useState(initial);
  const bind: Bind<Draft> = (name) => ({
    value: draft[name],
    onValue: (value) => setDraft((last) => ({ ...last, [name]: value })),
  });
  return [draft, bind];
}
