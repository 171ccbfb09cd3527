// `limits.perMinute`: each caller has a bucket of that many operations, which refills evenly over a minute.
import { isIPv6 } from "node:net";
import { LRUCache } from "lru-cache";
import type { RequestHead } from "../../http/message.js";
import { overLimit } from "../../http/refusal.js";

const MINUTE = 60_000;

export class RateLimiter {
  /** When each bucket will be full again. */
  readonly #fullAt = new LRUCache<string, number>({ maxSize: 8e6, sizeCalculation: (_, key) => key.length + 100 });

  constructor(private readonly perMinute: number) {}

  /** Refuses unless the bucket holds this many, and takes none. */
  check(key: string, count: number): number {
    const now = Date.now();
    const fullAt = Math.max(this.#fullAt.get(key) ?? 0, now) + (count * MINUTE) / this.perMinute;
    const wait = Math.round(fullAt - now - MINUTE);
    if (wait <= 0) return fullAt;
    const headers = { "retry-after": String(Math.ceil(wait / 1000)) };
    throw overLimit("perMinute", `More than ${this.perMinute} operations in a minute`, { status: 429, headers });
  }

  take(key: string, count: number): void {
    this.#fullAt.set(key, this.check(key, count));
  }
}

/** Each trusted proxy adds one entry to X-Forwarded-For. Whatever stands before those is the client's own word. */
export function clientOf(head: RequestHead, proxies: number): string {
  const forwarded = proxies > 0 ? head.header("x-forwarded-for")?.split(",").at(-proxies)?.trim() : undefined;
  const address = forwarded ?? head.address ?? "unknown";
  return isIPv6(address) && !address.includes(".") ? networkOf(address) : address;
}

/** One IPv6 subscriber has a whole /64 to choose addresses from. */
function networkOf(address: string): string {
  const [left = [], right = []] = address.split("::").map((side) => side.split(":").filter(Boolean));
  const zeros = Array.from({ length: 8 - left.length - right.length }, () => "0");
  return [...left, ...zeros, ...right].slice(0, 4).join(":");
}
