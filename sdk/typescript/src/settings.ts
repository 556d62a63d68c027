import { isIPv4 } from "node:net";
import { InvalidArgument } from "./errors.js";

const DEFAULT_PORT = 50051;

export interface Target {
  host: string;
  port: number;
  tls: boolean;
  origin: string;
}

/** No error quotes the text, which may be a key that was put in the wrong place. */
export function parseTarget(given: string | undefined): Target {
  const text = given?.trim() || process.env.HOLDGATE_TARGET?.trim() || "127.0.0.1";
  if (text.startsWith("vf_")) {
    throw new InvalidArgument("The target looks like an API key. It should be host:port.");
  }
  const [, scheme, authority = ""] = /^(?:(https?):\/\/)?([^/@?#\s]+)\/?$/i.exec(text) ?? [];
  if (!URL.canParse(`http://${authority}`)) {
    throw new InvalidArgument("The target must be host:port, http://host:port or https://host:port.");
  }
  const { hostname } = new URL(`http://${authority}`);
  const host = hostname.replace(/^\[|\]$/g, "");
  const loopback = host === "localhost" || host === "::1" || (isIPv4(host) && host.startsWith("127."));
  const tls = scheme ? scheme.toLowerCase() === "https" : !loopback;
  const usualPort = tls ? 443 : scheme ? 80 : DEFAULT_PORT;
  const port = Number(/:(\d+)$/.exec(authority)?.[1] ?? usualPort);
  return { host, port, tls, origin: new URL(`${tls ? "https" : "http"}://${hostname}:${port}`).origin };
}

/** Checked here because the HTTP library's own error for a bad header quotes the value. */
export function parseApiKey(given: string | undefined): string {
  const key = (given ?? process.env.HOLDGATE_API_KEY ?? "").trim();
  if (!key) {
    throw new InvalidArgument("There is no API key. Pass apiKey or set HOLDGATE_API_KEY.");
  }
  if (!/^[!-~]+$/.test(key)) {
    throw new InvalidArgument("The API key has a space or a character that no key has. Copy it again.");
  }
  return key;
}

export function positive(name: string, value: number): number {
  if (!(value > 0)) throw new InvalidArgument(`${name} must be a number above 0.`);
  return value;
}
