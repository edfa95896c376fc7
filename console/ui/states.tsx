import type { ComponentChildren, VNode } from "preact";
import type { Resource } from "../api/use-resource.ts";
import { Button } from "./button.tsx";
import { Icon, type IconName } from "./icon.tsx";
import "./states.css";

/** The colour of a badge or a notice, by its meaning. */
export type Tone = "plain" | "good" | "warn" | "bad" | "info";

interface Toned {
  tone?: Tone;
  children: ComponentChildren;
}

export function Badge({ tone = "plain", children }: Toned): VNode {
  return <span class={`badge tone-${tone}`}>{children}</span>;
}

export function Notice({ tone = "info", children }: Toned): VNode {
  return (
    <div class={`notice tone-${tone}`} role={tone === "bad" ? "alert" : undefined}>
      {children}
    </div>
  );
}

export function Loading(): VNode {
  return (
    <div class="state" role="progressbar" aria-label="Loading">
      <span class="spinner" />
    </div>
  );
}

interface EmptyStateProps {
  icon: IconName;
  title: string;
  /** What to do about it. */
  children?: ComponentChildren;
}

export function EmptyState({ icon, title, children }: EmptyStateProps): VNode {
  return (
    <div class="state">
      <span class="state-icon">
        <Icon name={icon} />
      </span>
      <strong>{title}</strong>
      {children && <div class="muted">{children}</div>}
    </div>
  );
}

export function ErrorState({ message, retry }: { message: string; retry(): void }): VNode {
  return (
    <div class="state" role="alert">
      <span class="state-icon tone-bad">
        <Icon name="alert" />
      </span>
      <strong>This did not load</strong>
      <p class="muted">{message}</p>
      <Button onClick={retry}>Try again</Button>
    </div>
  );
}

interface LoadedProps<Data> {
  resource: Resource<Data>;
  children(data: Data): ComponentChildren;
}

/** A failed refresh leaves the last answer in place, and with it any form being filled in. */
export function Loaded<Data>({ resource, children }: LoadedProps<Data>): VNode {
  const { data, error, reload } = resource;
  if (data === undefined) {
    return error ? <ErrorState message={error} retry={reload} /> : <Loading />;
  }
  return (
    <>
      {error && <Notice tone="warn">This may be out of date. {error}</Notice>}
      {children(data)}
    </>
  );
}
