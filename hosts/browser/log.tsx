import type { VNode } from "preact";
import type { LogView } from "../../src/http/views.js";
import { showAge } from "../../src/text/age.js";
import { Card } from "./forms.js";
import { useFetched } from "./live.js";

export function Log(): VNode {
  const [answer] = useFetched<{ log: LogView[] }>("/api/log", 2000);
  return (
    <Card title="Recent events">
      <dl>
        {[...(answer?.log ?? [])].reverse().map(({ ageMs, level, text }) => (
          <>
            <dt>{showAge(ageMs)}</dt>
            <dd class={level === "warning" ? "warn" : undefined}>{text}</dd>
          </>
        ))}
      </dl>
    </Card>
  );
}
