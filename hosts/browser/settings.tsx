import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Settings as Stored } from "../../src/appliance/settings.js";
import type { Webhook } from "../../src/integrations/webhook-settings.js";
import { admin } from "./api.js";
import { Card, Check, Choice, type Entries, Field, Form, useAction } from "./forms.js";
import { Mqtt, SpaceApi, Webhooks } from "./integrations.js";
import type { Live } from "./live.js";
import { Maintenance } from "./maintenance.js";

export interface SettingsView extends Omit<Stored, "mqtt" | "webhooks"> {
  mqtt: Omit<Stored["mqtt"], "password"> & { hasPassword: boolean };
  webhooks: (Omit<Webhook, "url" | "authorization"> & { hasUrl: boolean; hasAuthorization: boolean })[];
}

export interface SectionProps {
  settings: SettingsView;
  live: Live;
  save: (changes: object) => Promise<string>;
}

const NUMBERS = [
  ["interruptPollMs", "Read doors and buttons every (ms)"],
  ["pollMs", "Read other sensors every (ms)"],
  ["historySeconds", "History sample every (s)"],
  ["minChannel", "Lowest channel"],
  ["maxChannel", "Highest channel", "The licence-free band ends at 83."],
] as const;

function General({ settings, save }: SectionProps): VNode {
  const submit = (entries: Entries): Promise<string> =>
    save({
      ...Object.fromEntries(NUMBERS.map(([name]) => [name, entries.number(name)])),
      powerDbm: entries.number("powerDbm"),
      readingNeedsSecret: entries.checked("closed"),
    });
  const powers = ["0", "-6", "-12", "-18"].map((dbm) => [dbm, `${dbm} dBm`] as const);
  return (
    <Card title="Radio and polling">
      <Form button="Save settings" onSubmit={submit}>
        {NUMBERS.map(([name, label, hint]) => (
          <Field
            key={name}
            label={label}
            hint={hint}
            name={name}
            type="number"
            defaultValue={settings[name]}
            required
          />
        ))}
        <Choice
          label="Radio power"
          name="powerDbm"
          initial={String(settings.powerDbm ?? "")}
          options={[["", "As built"], ...powers]}
        />
        <Check
          label="Reading needs the secret too"
          name="closed"
          defaultChecked={settings.readingNeedsSecret}
        />
      </Form>
    </Card>
  );
}

export function Settings(live: Live): VNode {
  const [settings, setSettings] = useState<SettingsView>();
  // A restore changes everything at once, so the forms start again.
  const [edition, setEdition] = useState(0);
  const [run, outcome, isBusy] = useAction();
  const take = async (response: Response): Promise<void> =>
    setSettings((await response.json()) as SettingsView);
  const load = (): void =>
    run(async () => {
      await take(await admin("GET", "/api/settings"));
      setEdition((before) => before + 1);
    });
  useEffect(load, []);
  if (!settings)
    return (
      <Card title="Settings">
        {outcome}
        {!isBusy && (
          <button class="primary" onClick={load}>
            Show settings
          </button>
        )}
      </Card>
    );
  const props = {
    settings,
    live,
    save: (changes: object) =>
      admin("PATCH", "/api/settings", changes)
        .then(take)
        .then(() => "Saved."),
  };
  return (
    <>
      {[General, Mqtt, SpaceApi, Webhooks].map((Section, i) => (
        <Section key={`${edition} ${i}`} {...props} />
      ))}
      <Maintenance wifiError={live.status?.wifi.error} onRestored={load} />
    </>
  );
}
