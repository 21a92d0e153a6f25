import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { get, secret } from "./api.js";
import { Boards } from "./boards.js";
import { Card } from "./forms.js";
import { type Live, useLive } from "./live.js";
import { Log } from "./log.js";
import { NewBoard } from "./new-board.js";
import { Radio } from "./radio.js";
import { Settings } from "./settings.js";
import { Setup, type SetupView } from "./setup.js";
import { Unlock } from "./unlock.js";

const PAGES = [
  ["#boards", "Boards", Boards],
  ["#radio", "Radio", Radio],
  ["#new", "New board", NewBoard],
  ["#log", "Log", Log],
  ["#settings", "Settings", Settings],
] as const;
const LINK_WORDS = { connecting: "Connecting", live: "Live", lost: "Lost", closed: "Locked" };
const RECENT_MS = 60_000;

function problemsOf({ link, status }: Live): string[] {
  if (link === "lost") return ["The master does not answer, so these values are old. Trying again…"];
  if (!status || link !== "live") return [];
  const { fault, state } = status.radio;
  const refusal = status.joining.lastRefusal;
  const isFaultNews =
    state === "fault" || (fault?.code === "lost-settings" && (fault.ageMs ?? 0) < RECENT_MS);
  return [
    isFaultNews && fault?.message,
    refusal && (refusal.ageMs ?? 0) < RECENT_MS / 6 && `"${refusal.name}" cannot join: ${refusal.reason}.`,
    status.storage.problem && `Storage: ${status.storage.problem}`,
  ].filter((text): text is string => !!text);
}

function Dashboard(): VNode {
  const [hash, setHash] = useState(location.hash);
  const [unlockings, setUnlockings] = useState(0);
  const changed = (): void => setUnlockings((before) => before + 1);
  const live = useLive(unlockings);
  useEffect(() => addEventListener("hashchange", () => setHash(location.hash)), []);
  const [current, , Page] = PAGES.find(([each]) => each === hash) ?? PAGES[0];
  const isUnlocked = secret.get() !== null;
  const toggleLock = (): void => {
    if (isUnlocked) secret.set(null);
    (isUnlocked ? Promise.resolve() : secret.ask()).then(changed, changed);
  };
  return (
    <>
      <header class="top">
        <h1>Haklab Status</h1>
        <span class={`pill ${live.link === "live" ? "good" : live.link === "lost" ? "bad" : "warn"}`}>
          {LINK_WORDS[live.link]}
        </span>
        <nav>
          {PAGES.map(([href, title]) => (
            <a key={href} href={href} aria-current={href === current ? "page" : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <button onClick={toggleLock}>{isUnlocked ? "Lock" : "Unlock"}</button>
      </header>
      <main class={live.link === "lost" ? "stale" : undefined}>
        {problemsOf(live).map((text) => (
          <p key={text} class="banner" role="alert">
            {text}
          </p>
        ))}
        {live.link === "closed" ? (
          <Card title="Locked">
            <p>Reading needs the admin secret. Choose Unlock.</p>
          </Card>
        ) : (
          <Page {...live} />
        )}
      </main>
      <Unlock onUnlocked={changed} />
    </>
  );
}

const show = (view?: SetupView): void =>
  render(
    view?.state === "open" || view?.state === "trying" ? <Setup /> : <Dashboard />,
    document.getElementById("app") as HTMLElement,
  );
get<SetupView>("/api/setup").then(show, () => show());
