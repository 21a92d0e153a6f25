export interface ServerEvent {
  event: string;
  data: unknown;
}

/** Returns a function that takes the text of /api/events in pieces, and gives the events that are complete. */
export function eventParser(): (text: string) => ServerEvent[] {
  let rest = "";
  return (text) => {
    const blocks = (rest + text).split("\n\n");
    rest = blocks.pop() ?? "";
    return blocks.flatMap((block) => {
      const match = /^event: (\w+)\ndata: ([^]*)$/.exec(block);
      return match ? [{ event: match[1], data: JSON.parse(match[2]) as unknown }] : [];
    });
  };
}
