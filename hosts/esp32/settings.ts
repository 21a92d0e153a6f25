import config from "mc/config";

// A value from the mcconfig command line is a string, and one from the manifest may be a number.

export function textSetting(name: string): string {
  return String((config as Record<string, string | number | undefined>)[name] ?? "");
}

export function numberSetting(name: string): number {
  const value = Number(textSetting(name));
  if (!Number.isInteger(value)) throw new RangeError(`the build setting ${name} must be a whole number`);
  return value;
}
