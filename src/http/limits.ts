export const Limits = Object.freeze({
  connections: 8,
  eventStreams: 3,
  lineBytes: 1024,
  headBytes: 8192,
  headers: 64,
  jsonBytes: 8192,
  /** For a whole request head, and for a connection that waits between requests. */
  headMs: 5000,
  /** For a whole body or a whole answer, and for any pause in an upload or an event stream. */
  transferMs: 10_000,
  uploadMs: 600_000,
});
