import type { Value } from "../network/values.js";
import { percentEncode } from "../text/url.js";

export const FORMATS = Object.freeze(["json", "form", "text"] as const);
export type Format = (typeof FORMATS)[number];
export const PLACEHOLDERS = Object.freeze(["board", "sensor", "value", "state", "unit", "time"] as const);
export type Filling = Record<(typeof PLACEHOLDERS)[number], Value>;

/** The first `{{name}}` in a template that we cannot fill. */
export function unknownPlaceholder(template: string): string | undefined {
  return template
    .match(/\{\{\w+\}\}/g)
    ?.find((found) => !PLACEHOLDERS.some((name) => found === `{{${name}}}`));
}

/** Fills a template so that each value stays one piece of text. A URL is filled as a form is. */
export function fillTemplate(template: string, format: Format, filling: Filling): string {
  let isInString = false;
  return template.replace(/\{\{(\w+)\}\}|\\.|"/g, (found, name?: string) => {
    if (found === '"') isInString = !isInString;
    if (name === undefined) return found;
    const value = filling[name as keyof Filling];
    const text = String(value ?? "");
    if (format === "json") return isInString ? JSON.stringify(text).slice(1, -1) : JSON.stringify(value);
    return format === "form" ? percentEncode(text) : text;
  });
}
