import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { request, secret } from "./api.js";
import { type Entries, Field, Form } from "./forms.js";

/** The dialog behind `secret.ask`. */
export function Unlock({ onUnlocked }: { onUnlocked: () => void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [answer, setAnswer] = useState<{ resolve: (isUnlocked: boolean) => void }>();
  secret.ask = () => new Promise((resolve) => setAnswer({ resolve }));
  useEffect(() => answer && dialog.current?.showModal(), [answer]);

  const close = (): void => dialog.current?.close();
  const closed = (): void => {
    answer?.resolve(secret.get() !== null);
    setAnswer(undefined);
  };
  const unlock = async (entries: Entries): Promise<void> => {
    secret.set(entries.text("secret").trim());
    try {
      await request("GET", "/api/settings");
    } catch (error) {
      secret.set(null);
      throw error;
    }
    close();
    onUnlocked();
  };
  return (
    <dialog ref={dialog} onClose={closed} aria-label="Unlock">
      {answer && (
        <Form
          button="Unlock"
          onSubmit={unlock}
          extra={
            <button type="button" onClick={close}>
              Cancel
            </button>
          }
        >
          <Field
            label="Admin secret"
            name="secret"
            type="password"
            autocomplete="current-password"
            pattern="[ -~]+"
            required
            isWide
          />
        </Form>
      )}
    </dialog>
  );
}
