import { expandIPv6 } from "hono/utils/ipaddr";

/** A proxy adds the address it saw to the end of the list. The caller wrote the rest. */
export function forwardedAddress(request: Request, header: string | undefined): string | undefined {
  return header && request.headers.get(header)?.split(",").at(-1)?.trim();
}

/** What a limit on one address counts by. With IPv6 one home has a whole /64 to choose from. */
export function networkOf(address: string): string {
  const bare = address.replace(/^\[|\]$/g, "");
  if (bare.includes(".") || !bare.includes(":")) {
    return bare.replace(/^::ffff:/i, "");
  }
  return expandIPv6(bare.toLowerCase()).split(":", 4).join(":");
}
