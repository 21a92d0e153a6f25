/** A length of time, roughly, for people. */
export function showDuration(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

export function showAge(ms: number | null): string {
  return ms === null ? "never" : ms < 1000 ? "now" : `${showDuration(ms)} ago`;
}
