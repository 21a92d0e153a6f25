import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { SetupState } from "../../src/appliance/wifi-setup.js";
import { get, request } from "./api.js";
import { Card, type Entries, Field, Form } from "./forms.js";

export interface SetupView {
  state: SetupState;
  error: string | null;
  address: string | null;
}

const LOOK_MS = 700;
const PATIENCE_MS = 40_000;

export function WifiFields(): VNode {
  return (
    <>
      <Field label="Wi-Fi network" name="ssid" hint="It must be on 2.4 GHz." required isWide />
      <Field label="Wi-Fi password" name="password" type="password" autocomplete="off" isWide />
    </>
  );
}

export function SecretFields(): VNode {
  const common = {
    type: "password",
    autocomplete: "new-password",
    minLength: 8,
    required: true,
    isWide: true,
  } as const;
  return (
    <>
      <Field
        label="New admin secret"
        name="secret"
        hint="8 or more characters. Every change will ask for it."
        {...common}
      />
      <Field label="The secret again" name="again" {...common} />
    </>
  );
}

export function newSecret(entries: Entries): string {
  if (entries.text("secret") !== entries.text("again")) throw new Error("the two secrets differ");
  return entries.text("secret");
}

export function Setup(): VNode {
  const [result, setResult] = useState<{ address: string | null }>();
  const submit = async (entries: Entries): Promise<void> => {
    await request("POST", "/api/setup", {
      ssid: entries.text("ssid"),
      password: entries.text("password"),
      secret: newSecret(entries),
    });
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline;) {
      await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
      // The set-up network changes channel as the master joins yours, and a phone may drop off it.
      const view = await get<SetupView>("/api/setup", AbortSignal.timeout(2000)).catch(() => undefined);
      if (view?.error) throw new Error(view.error);
      if (view && view.state !== "trying") return setResult(view);
    }
    throw new Error(
      "contact with the master is lost. If its set-up network is gone, it has joined yours: open http://haklab.local there",
    );
  };
  return (
    <main class="narrow">
      {result ? (
        <Card title="The master is connected">
          <p>
            Go back to your own Wi-Fi. In half a minute, open <a href="http://haklab.local/">haklab.local</a>
            {result.address && (
              <>
                {" "}
                or <a href={`http://${result.address}/`}>{result.address}</a>
              </>
            )}
            .
          </p>
        </Card>
      ) : (
        <Card title="Set up Haklab Status">
          <Form button="Connect" onSubmit={submit}>
            <WifiFields />
            <SecretFields />
          </Form>
        </Card>
      )}
    </main>
  );
}
