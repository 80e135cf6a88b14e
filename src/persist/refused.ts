/**
 * Uses something of the platform that saving can do without. It may be absent, or throw at a mere mention: a browser
 * that blocks cookies does, and so does a Cloudflare Worker outside a request.
 */
export function unlessRefused<R>(use: () => R): R | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}
