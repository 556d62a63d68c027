import { randomUUID } from "node:crypto";
import { parse } from "lossless-json";
import { InvalidArgument, messageOf } from "./errors.js";
import { Refuse } from "./task.js";

/** Like `JSON.parse`, but an integer that a number cannot hold becomes a bigint. */
export function parseJson(text: string): unknown {
  const json = text.replace(/^\uFEFF/, "");
  if (!/\d{16}/.test(json)) return JSON.parse(json);
  return parse(json, null, {
    parseNumber: (digits) =>
      /^-?\d+$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits),
    onDuplicateKey: ({ newValue }) => newValue,
  });
}

/** Like `JSON.stringify`, but writes bigints and refuses what that would silently lose. */
export function stringifyJson(value: unknown): string {
  const marker = randomUUID();
  function replace(this: Record<string, unknown>, key: string, item: unknown): unknown {
    // `item` has been through toJSON, which some programs define on BigInt to make strings.
    const original = this[key];
    if (typeof original === "bigint") return `${marker}${original}`;
    if (typeof item === "bigint") return `${marker}${item}`;
    if (typeof item === "number" && !Number.isFinite(item)) throw new TypeError(`"${key}" is ${item}`);
    if (item instanceof Map || item instanceof Set || item instanceof Promise) {
      throw new TypeError(`"${key}" is a ${item.constructor.name}`);
    }
    return item;
  }
  try {
    const text = JSON.stringify(value, replace) as string | undefined;
    return (text ?? "null").replace(new RegExp(`"${marker}(-?\\d+)"`, "g"), "$1");
  } catch (cause) {
    throw new InvalidArgument(`The value cannot be written as JSON: ${messageOf(cause)}`, { cause });
  }
}

/** Refuses a value that `restoreTypes` could not give its type back. */
export function checkRestorable(value: unknown, path: string, parents: unknown[] = []): void {
  const kind = unrestorableKind(value, Array.isArray(parents.at(-1)));
  if (kind) {
    const advice = "Pass JSON values, bigints and Dates, and convert inside the function.";
    throw new InvalidArgument(`${path} (${kind}) would not come back from JSON as it is. ${advice}`);
  }
  // `stringifyJson` refuses a cycle.
  if (!isObject(value) || parents.includes(value)) return;
  const inside = [...parents, value];
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) checkRestorable(item, `${path}[${index}]`, inside);
  } else {
    for (const [key, item] of Object.entries(value)) checkRestorable(item, `${path}.${key}`, inside);
  }
}

function unrestorableKind(value: unknown, inArray: boolean): string | undefined {
  if (typeof value === "function" || typeof value === "symbol") return typeof value;
  if (!isObject(value)) return value === undefined && inArray ? "undefined" : undefined;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Date.prototype) return Number.isNaN(Number(value)) ? "Invalid Date" : undefined;
  // Not compared with this realm's prototypes, since a test runner's sandbox has its own.
  const plain = prototype === null || Object.getPrototypeOf(prototype) === null || Array.isArray(prototype);
  return plain ? undefined : value.constructor?.name || "class instance";
}

/** Gives parsed values back the types that JSON cannot tell apart, going by `original`. */
export function restoreTypes(parsed: unknown, original: unknown): unknown {
  if (typeof original === "bigint" && Number.isInteger(parsed)) return BigInt(parsed as number);
  if (typeof original === "number" && typeof parsed === "bigint") return Number(parsed);
  if (original instanceof Date && typeof parsed === "string") {
    if (Number.isNaN(Date.parse(parsed))) throw new Refuse("An edited date cannot be read.");
    return new Date(parsed);
  }
  if (!isObject(parsed) || !isObject(original)) return parsed;
  if (Array.isArray(parsed)) return parsed.map((item, index) => restoreTypes(item, original[index]));
  return Object.fromEntries(
    Object.entries(parsed).map(([key, item]) => [key, restoreTypes(item, original[key])]),
  );
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
