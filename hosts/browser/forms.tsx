import type { ComponentChildren, JSX, VNode } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../src/text/input-error.js";

export function sentence(text: string): string {
  return text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
}

/** Runs something that may fail, and gives a line that tells how it went. The work may resolve to a message. */
export function useAction(): [run: (work: () => Promise<unknown>) => void, outcome: VNode, isBusy: boolean] {
  const [state, setState] = useState<{ text?: string; isError?: boolean; isBusy?: boolean }>({});
  const run = (work: () => Promise<unknown>): void => {
    setState({ isBusy: true });
    work().then(
      (result) => setState({ text: typeof result === "string" ? result : undefined }),
      (error: unknown) => setState({ text: sentence(messageOf(error)), isError: true }),
    );
  };
  return [
    run,
    <p class={state.isError ? "outcome bad" : "outcome"} role="status">
      {state.text}
    </p>,
    state.isBusy ?? false,
  ];
}

export interface Entries {
  text(name: string): string;
  number(name: string): number | null;
  checked(name: string): boolean;
  file(name: string): File;
}

export function Form(props: {
  button: string;
  onSubmit: (entries: Entries) => Promise<unknown>;
  children?: ComponentChildren;
  extra?: ComponentChildren;
}): VNode {
  const [run, outcome, isBusy] = useAction();
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const data = new FormData(event.target as HTMLFormElement);
    const text = (name: string): string => (data.get(name) as string | null) ?? "";
    if (!isBusy)
      run(() =>
        props.onSubmit({
          text,
          number: (name) => (text(name) ? Number(text(name)) : null),
          checked: (name) => data.has(name),
          file: (name) => data.get(name) as File,
        }),
      );
  };
  return (
    <form onSubmit={submit}>
      <div class="fields">{props.children}</div>
      <div class="actions">
        <button class="primary" aria-busy={isBusy}>
          {isBusy ? "Working…" : props.button}
        </button>
        {props.extra}
      </div>
      {outcome}
    </form>
  );
}

type InputProps = JSX.IntrinsicElements["input"];

export function Field({
  label,
  hint,
  isWide,
  ...input
}: { label: string; hint?: string; isWide?: boolean } & InputProps): VNode {
  return (
    <label class={isWide ? "wide" : undefined}>
      {label}
      <input autocapitalize="off" spellcheck={false} {...input} />
      {hint && <small>{hint}</small>}
    </label>
  );
}

export function Check({
  label,
  ...input
}: {
  label: string;
  name?: string;
  checked?: boolean;
  defaultChecked?: boolean;
  onChange?: (event: { currentTarget: HTMLInputElement }) => void;
}): VNode {
  return (
    <label class="check">
      <input type="checkbox" {...input} /> {label}
    </label>
  );
}

export function Choice(props: {
  label: string;
  name?: string;
  initial: string;
  options: readonly (readonly [value: string, text: string])[];
  onChange?: (value: string) => void;
}): VNode {
  const [value, setValue] = useState(props.initial);
  const change = ({ currentTarget }: { currentTarget: HTMLSelectElement }): void => {
    setValue(currentTarget.value);
    props.onChange?.(currentTarget.value);
  };
  return (
    <label>
      {props.label}
      <select name={props.name} value={value} onChange={change}>
        {props.options.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function plainOptions(values: readonly string[]): [string, string][] {
  return values.map((value) => [value, value.replaceAll("_", " ")]);
}

export function Card({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="card">
      <h2>{title}</h2>
      {children}
    </section>
  );
}
