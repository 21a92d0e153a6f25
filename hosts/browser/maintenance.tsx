import type { VNode } from "preact";
import { admin, download, secret } from "./api.js";
import { Card, type Entries, Field, Form, useAction } from "./forms.js";
import { SecretFields, newSecret, WifiFields } from "./setup.js";

export function Maintenance({
  wifiError,
  onRestored,
}: {
  wifiError?: string | null;
  onRestored: () => void;
}): VNode {
  const [run, outcome] = useAction();
  const changeWifi = async (entries: Entries): Promise<string> => {
    await admin("PUT", "/api/wifi", { ssid: entries.text("ssid"), password: entries.text("password") });
    return "Trying it. If it fails, the master is back on this network in half a minute.";
  };
  const changeSecret = async (entries: Entries): Promise<string> => {
    const next = newSecret(entries);
    await admin("PUT", "/api/secret", { secret: next });
    secret.set(next);
    return "Changed.";
  };
  const restore = async (entries: Entries): Promise<string | undefined> => {
    if (!confirm("Replace the settings and the list of boards with this backup?")) return undefined;
    await admin("POST", "/api/restore", entries.file("backup"));
    onRestored();
    return "Restored.";
  };
  const update = async (entries: Entries): Promise<string> => {
    await admin("POST", "/api/firmware", entries.file("image"));
    return "Installed. The master is restarting.";
  };
  const saveBackup = async (): Promise<void> =>
    download("haklab-backup.json", await (await admin("GET", "/api/backup")).blob());
  return (
    <div class="grid">
      <Card title="Wi-Fi">
        {wifiError && <p class="bad">{wifiError}</p>}
        <Form button="Change network" onSubmit={changeWifi}>
          <WifiFields />
        </Form>
      </Card>
      <Card title="Admin secret">
        <Form button="Change secret" onSubmit={changeSecret}>
          <SecretFields />
        </Form>
      </Card>
      <Card title="Backup">
        <Form
          button="Restore"
          onSubmit={restore}
          extra={
            <button type="button" onClick={() => run(saveBackup)}>
              Download backup
            </button>
          }
        >
          <Field
            label="Backup file"
            name="backup"
            type="file"
            hint="A backup holds no secrets."
            required
            isWide
          />
        </Form>
        {outcome}
      </Card>
      <Card title="Firmware">
        <Form button="Update" onSubmit={update}>
          <Field
            label="Image (xs_esp32.bin)"
            name="image"
            type="file"
            accept=".bin"
            hint="It can take a minute or two."
            required
            isWide
          />
        </Form>
      </Card>
    </div>
  );
}
