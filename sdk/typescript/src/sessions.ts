import * as http2 from "node:http2";
import * as net from "node:net";
import * as tls from "node:tls";
import type { Target } from "./settings.js";

const CONNECT_TIMEOUT_MS = 10_000;
const PING_TIMEOUT_MS = 5_000;
// Load balancers and NAT drop quiet connections without a word.
const QUIET_TIMEOUT_MS = 50_000;

/** One HTTP/2 connection. It keeps the process alive only while it carries a call. */
class Session {
  readonly #socket: net.Socket;
  readonly #http2: http2.ClientHttp2Session;
  #streams = 0;
  #retired = false;
  #probe?: NodeJS.Timeout;

  constructor({ host, port, tls: secure, origin }: Target, ca: Authorities, onClose: () => void) {
    const servername = net.isIP(host) ? undefined : host;
    this.#socket = secure
      ? tls.connect({ host, port, servername, ca: ca && Buffer.from(ca), ALPNProtocols: ["h2"] })
      : net.connect({ host, port });
    this.#socket.setNoDelay().setKeepAlive(true, 30_000);
    const connecting = setTimeout(() => this.destroy("connecting timed out"), CONNECT_TIMEOUT_MS).unref();
    this.#http2 = http2
      .connect(origin, { createConnection: () => this.#socket })
      .on("connect", () => clearTimeout(connecting))
      .on("goaway", () => this.retire())
      // The streams report the error.
      .on("error", () => this.retire())
      .on("close", onClose);
    this.#http2.setTimeout(QUIET_TIMEOUT_MS, () => this.retire());
  }

  get usable(): boolean {
    return !this.#retired && !this.#http2.closed && !this.#http2.destroyed;
  }

  request(headers: http2.OutgoingHttpHeaders): http2.ClientHttp2Stream {
    const stream = this.#http2.request(headers);
    this.#streams++;
    this.#socket.ref();
    // The caller attaches its listener a moment later.
    stream.on("error", () => {});
    return stream.once("close", () => {
      if (--this.#streams > 0) return;
      if (this.#retired) this.destroy();
      else this.#socket.unref();
    });
  }

  /** Retires the connection unless it answers a ping. */
  probe(): void {
    if (!this.usable || this.#http2.connecting || this.#probe) return;
    this.#probe = setTimeout(() => this.retire(), PING_TIMEOUT_MS).unref();
    this.#http2.ping(() => {
      clearTimeout(this.#probe);
      this.#probe = undefined;
    });
  }

  /** Takes no more calls, and closes when those in flight have ended. */
  retire(): void {
    this.#retired = true;
    if (this.#streams === 0) this.destroy();
  }

  destroy(why?: string): void {
    this.#http2.destroy(why === undefined ? undefined : new Error(why));
    this.#socket.destroy();
  }
}

export type Authorities = string | Uint8Array | undefined;

/**
 * Connect's session manager, replaced: its own cannot leave a silent connection for a new one
 * without breaking the other calls on it.
 */
export class Sessions {
  readonly authority: string;
  readonly #open = new Set<Session>();
  readonly #connect: () => Session;
  #current?: Session;
  #closed = false;

  constructor(target: Target, ca: Authorities) {
    this.authority = target.origin;
    this.#connect = () => {
      const session: Session = new Session(target, ca, () => this.#open.delete(session));
      this.#open.add(session);
      return session;
    };
  }

  /** The connection that the next call will use. */
  current(): Session {
    if (this.#closed) throw new Error("the client is closed");
    if (!this.#current?.usable) this.#current = this.#connect();
    return this.#current;
  }

  request(
    method: string,
    path: string,
    headers: http2.OutgoingHttpHeaders,
  ): Promise<http2.ClientHttp2Stream> {
    return new Promise((resolve) => {
      resolve(this.current().request({ ...headers, ":method": method, ":path": path }));
    });
  }

  notifyResponseByteRead(): void {}

  close(): void {
    this.#closed = true;
    for (const session of this.#open) session.destroy("the client is closed");
  }
}
