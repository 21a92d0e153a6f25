import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BoardView } from "../../src/http/views.js";
import {
  MAX_SPACEAPI_SENSORS,
  type SensorChoice,
  SPACEAPI_SENSOR_TYPES,
} from "../../src/integrations/spaceapi-settings.js";
import { MAX_WEBHOOKS } from "../../src/integrations/webhook-settings.js";
import { FORMATS } from "../../src/integrations/webhook-template.js";
import { admin } from "./api.js";
import { Card, Check, Choice, type Entries, Field, Form, plainOptions, useAction } from "./forms.js";
import type { SectionProps, SettingsView } from "./settings.js";

const KEPT = "unchanged";

/** An id has no "/", so the first one ends it. */
function SensorSelect({
  label,
  name,
  boards,
  chosen,
}: {
  label: string;
  name: string;
  boards: BoardView[];
  chosen?: SensorChoice | null;
}): VNode {
  const initial = chosen ? `${chosen.board}/${chosen.sensor}` : "";
  const options = boards.flatMap((board) =>
    board.sensors.map((sensor): [string, string] => [
      `${board.id}/${sensor.name}`,
      `${board.name}: ${sensor.label ?? sensor.name}`,
    ]),
  );
  if (chosen && !options.some(([value]) => value === initial)) options.push([initial, initial]);
  return <Choice label={label} name={name} initial={initial} options={[["", "None"], ...options]} />;
}

function chosenSensor(entries: Entries, name: string): SensorChoice | undefined {
  const [board, ...rest] = entries.text(name).split("/");
  return board ? { board, sensor: rest.join("/") } : undefined;
}

export function Mqtt({ settings: { mqtt }, live: { status }, save }: SectionProps): VNode {
  const submit = (entries: Entries): Promise<string> =>
    save({
      mqtt: {
        url: entries.text("url"),
        username: entries.text("username"),
        password: entries.text("password") || undefined,
        discoveryPrefix: entries.text("prefix"),
      },
    });
  return (
    <Card title="MQTT and Home Assistant">
      <p class="muted">
        MQTT is {status?.mqtt.state}
        {status?.mqtt.error && ` (${status.mqtt.error})`}.{" "}
        {status?.mqtt.topic && `Its topics start with ${status.mqtt.topic}.`}
      </p>
      <Form button="Save MQTT" onSubmit={submit}>
        <Field
          label="Broker"
          name="url"
          defaultValue={mqtt.url}
          placeholder="mqtt://host:1883"
          hint="Empty turns MQTT off."
        />
        <Field label="User name" name="username" defaultValue={mqtt.username} autocomplete="off" />
        <Field
          label="Password"
          name="password"
          type="password"
          autocomplete="new-password"
          placeholder={mqtt.hasPassword ? KEPT : ""}
          hint="Enter it again for a new broker."
        />
        <Field label="Discovery prefix" name="prefix" defaultValue={mqtt.discoveryPrefix} />
      </Form>
    </Card>
  );
}

export function SpaceApi({ settings: { spaceapi }, live: { boards }, save }: SectionProps): VNode {
  const [count, setCount] = useState(spaceapi.sensors.length);
  const rows = Array.from({ length: count }, (_, i) => i);
  const texts = [
    ["space", "Name of the space"],
    ["url", "Web site"],
    ["logo", "Logo URL"],
    ["email", "E-mail"],
    ["address", "Address"],
  ] as const;
  const submit = (entries: Entries): Promise<string> => {
    const door = chosenSensor(entries, "door");
    const sensors = rows.flatMap((i) => {
      const sensor = chosenSensor(entries, `sensor${i}`);
      return sensor
        ? [
            {
              ...sensor,
              type: entries.text(`type${i}`),
              location: entries.text(`location${i}`),
              invert: entries.checked(`invert${i}`),
            },
          ]
        : [];
    });
    const facts = Object.fromEntries(texts.map(([name]) => [name, entries.text(name)]));
    return save({
      spaceapi: {
        ...facts,
        lat: entries.number("lat"),
        lon: entries.number("lon"),
        door: door ? { ...door, invert: entries.checked("invert") } : null,
        sensors,
      },
    });
  };
  const more = count < MAX_SPACEAPI_SENSORS && (
    <button type="button" onClick={() => setCount(count + 1)}>
      Publish another sensor
    </button>
  );
  return (
    <Card title="SpaceAPI">
      <p class="muted">
        Anyone who can reach the master may read <a href="/spaceapi.json">/spaceapi.json</a>.
      </p>
      <Form button="Save SpaceAPI" onSubmit={submit} extra={more}>
        {texts.map(([name, label]) => (
          <Field key={name} label={label} name={name} defaultValue={spaceapi[name]} />
        ))}
        <Field label="Latitude" name="lat" type="number" step="any" defaultValue={spaceapi.lat ?? ""} />
        <Field label="Longitude" name="lon" type="number" step="any" defaultValue={spaceapi.lon ?? ""} />
        <SensorSelect label="Open while this is on" name="door" boards={boards} chosen={spaceapi.door} />
        <Check label="Open while it is off" name="invert" defaultChecked={spaceapi.door?.invert} />
        {rows.map((i) => {
          const sensor = spaceapi.sensors.at(i);
          return (
            <fieldset key={i} class="fields wide">
              <SensorSelect label="Sensor" name={`sensor${i}`} boards={boards} chosen={sensor} />
              <Choice
                label="Published as"
                name={`type${i}`}
                initial={sensor?.type ?? "temperature"}
                options={plainOptions(SPACEAPI_SENSOR_TYPES)}
              />
              <Field label="Location" name={`location${i}`} defaultValue={sensor?.location} />
              <Check label="Invert (door locked)" name={`invert${i}`} defaultChecked={sensor?.invert} />
            </fieldset>
          );
        })}
      </Form>
    </Card>
  );
}

function WebhookForm({
  hook,
  settings: { webhooks },
  live: { boards },
  save,
}: SectionProps & { hook?: SettingsView["webhooks"][number] }): VNode {
  const [run, outcome] = useAction();
  const submit = (entries: Entries): Promise<string> => {
    const texts = Object.fromEntries(
      ["name", "url", "authorization", "method", "format", "body", "onText", "offText"].map((name) => [
        name,
        entries.text(name) || undefined,
      ]),
    );
    const next = { ...texts, ...chosenSensor(entries, "sensor"), holdSeconds: entries.number("hold") };
    return save({
      webhooks: hook ? webhooks.map((other) => (other === hook ? next : other)) : [...webhooks, next],
    });
  };
  const extra = hook && (
    <>
      <button
        type="button"
        onClick={() =>
          run(() => admin("POST", `/api/webhooks/${encodeURIComponent(hook.name)}/test`).then(() => "Sent."))
        }
      >
        Send now
      </button>
      <button
        type="button"
        onClick={() => run(() => save({ webhooks: webhooks.filter((other) => other !== hook) }))}
      >
        Remove
      </button>
    </>
  );
  return (
    <details class="point">
      <summary class="row">{hook?.name ?? "Add a webhook"}</summary>
      <Form button="Save webhook" onSubmit={submit} extra={extra}>
        <Field label="Name" name="name" defaultValue={hook?.name} readOnly={!!hook} required />
        <SensorSelect label="Sensor" name="sensor" boards={boards} chosen={hook} />
        <Field
          label="After a state has held (s)"
          name="hold"
          type="number"
          min={0}
          defaultValue={hook?.holdSeconds ?? 600}
        />
        <Field
          label="URL"
          name="url"
          placeholder={hook?.hasUrl ? KEPT : "https://"}
          required={!hook?.hasUrl}
          isWide
        />
        <Field
          label="Authorization header"
          name="authorization"
          type="password"
          autocomplete="new-password"
          placeholder={hook?.hasAuthorization ? KEPT : "Bearer …"}
        />
        <Choice
          label="Method"
          name="method"
          initial={hook?.method ?? "POST"}
          options={plainOptions(["POST", "PUT", "GET"])}
        />
        <Choice
          label="Format"
          name="format"
          initial={hook?.format ?? "json"}
          options={plainOptions(FORMATS)}
        />
        <Field
          label="Body"
          name="body"
          defaultValue={hook?.body}
          hint="It may hold {{board}}, {{sensor}}, {{value}}, {{state}}, {{unit}} and {{time}}."
          isWide
        />
        <Field label="{{state}} when on" name="onText" defaultValue={hook?.onText ?? "open"} />
        <Field label="{{state}} when off" name="offText" defaultValue={hook?.offText ?? "closed"} />
      </Form>
      {outcome}
    </details>
  );
}

export function Webhooks(props: SectionProps): VNode {
  const { webhooks } = props.settings;
  return (
    <Card title="Webhooks">
      {webhooks.map((hook) => (
        <WebhookForm key={hook.name} hook={hook} {...props} />
      ))}
      {webhooks.length < MAX_WEBHOOKS && <WebhookForm key={`new ${webhooks.length}`} {...props} />}
    </Card>
  );
}
