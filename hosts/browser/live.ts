import { useEffect, useState } from "preact/hooks";
import type { StatusView } from "../../src/http/routes/status.js";
import type { BoardView, ReadingView } from "../../src/http/views.js";
import { eventParser } from "../../src/text/event-stream.js";
import { ApiError, get, request } from "./api.js";

export interface Live {
  link: "connecting" | "live" | "lost" | "closed";
  boards: BoardView[];
  status?: StatusView;
}

const POLL_MS = 3000;
const POLL_LIMIT_MS = 4000;
/** The master sends a heartbeat every 4 s. */
const SILENCE_MS = 10_000;

function withReading(boards: BoardView[], { boardId, sensor, value, ageMs }: ReadingView): BoardView[] {
  const update = (points: BoardView["sensors"]): BoardView["sensors"] =>
    points.map((point) => (point.name === sensor ? { ...point, value, ageMs } : point));
  return boards.map((board) =>
    board.id === boardId
      ? { ...board, sensors: update(board.sensors), actuators: update(board.actuators) }
      : board,
  );
}

/** Changes arrive as events. Polling brings the ages, notices a lost master, and stands in when no stream is free. */
export function useLive(restartKey: unknown): Live {
  const [live, setLive] = useState<Live>({ link: "connecting", boards: [] });

  useEffect(() => {
    const stopped = new AbortController();
    let pollTimer = 0;
    let streamTimer = 0;
    /** Set while a poll is out: its answer may be older than these. */
    let sincePoll: ReadingView[] | undefined;
    let pollsAgain = false;

    const pollIn = (ms: number): void => {
      clearTimeout(pollTimer);
      if (sincePoll) pollsAgain = true;
      else if (!stopped.signal.aborted) pollTimer = window.setTimeout(poll, ms);
    };
    const poll = (): void => {
      const events: ReadingView[] = (sincePoll = []);
      const finish = (change: Partial<Live>): void => {
        if (!stopped.signal.aborted) setLive((before) => ({ ...before, ...change }));
        sincePoll = undefined;
        pollIn(pollsAgain ? 200 : POLL_MS);
        pollsAgain = false;
      };
      get<StatusView>("/api/status", AbortSignal.timeout(POLL_LIMIT_MS))
        .then(async (status) => {
          const { boards } = await get<{ boards: BoardView[] }>("/api/boards");
          finish({ link: "live", status, boards: events.reduce(withReading, boards) });
        })
        .catch((error: unknown) => {
          const status = error instanceof ApiError ? error.status : 0;
          finish(
            status === 401 || status === 403
              ? { link: "closed", boards: [] }
              : status === 503
                ? {}
                : { link: "lost" },
          );
        });
    };

    const follow = async (abort: AbortController): Promise<void> => {
      const reader = (await request("GET", "/api/events", undefined, abort.signal)).body
        ?.pipeThrough(new TextDecoderStream())
        .getReader();
      const parse = eventParser();
      for (let piece; (piece = await reader?.read()) && !piece.done;) {
        clearTimeout(streamTimer);
        streamTimer = window.setTimeout(() => abort.abort(), SILENCE_MS);
        for (const { event, data } of parse(piece.value)) {
          if (event !== "reading" && event !== "actuator") {
            pollIn(100);
            continue;
          }
          sincePoll?.push(data as ReadingView);
          setLive((before) => ({ ...before, boards: withReading(before.boards, data as ReadingView) }));
        }
      }
    };
    let stream = new AbortController();
    const listen = (): void => {
      const retry = (): void => {
        clearTimeout(streamTimer);
        pollIn(0);
        if (!stopped.signal.aborted) streamTimer = window.setTimeout(listen, POLL_MS);
      };
      follow((stream = new AbortController())).then(retry, retry);
    };

    poll();
    listen();
    return () => {
      stopped.abort();
      stream.abort();
      clearTimeout(pollTimer);
      clearTimeout(streamTimer);
    };
  }, [restartKey]);

  return live;
}

/** An answer of the master's, fetched again every `everyMs`. The second item replaces it. */
export function useFetched<T>(path: string, everyMs?: number): [T | undefined, (value: T) => void] {
  const [value, setValue] = useState<T>();
  useEffect(() => {
    // A failure leaves the last answer in place; the page's header says that the master is lost.
    const load = (): void => {
      get<T>(path).then(setValue, () => undefined);
    };
    load();
    const timer = everyMs && setInterval(load, everyMs);
    return () => clearInterval(timer);
  }, [path]);
  return [value, setValue];
}
