import { createPrivateKey, createPublicKey, generateKeyPair, hash, type KeyObject, sign, verify } from "node:crypto";
import { promisify } from "node:util";
import { cavage, httpbis } from "http-message-signatures";
import type { Secrets } from "../../db/secrets.js";
import { HOUR } from "../../support/durations.js";
import { HttpError } from "../../support/errors.js";

const KEY_NAME = "fediverse key";

export interface SignedRequest {
  method: string;
  /** The request's URL at the site's public origin. */
  url: string;
  headers: Record<string, string | string[]>;
}

export const unsigned = (reason: string): HttpError =>
  new HttpError(401, `The signature is refused: ${reason}`, { "WWW-Authenticate": 'Signature realm="inkhook"' });

/** The site's key, which is made on first use and kept in app.db. */
export async function siteKey(secrets: Pick<Secrets, "find" | "keep">): Promise<KeyObject> {
  const stored = secrets.find(KEY_NAME);
  if (stored) return createPrivateKey(stored);
  const { privateKey } = await promisify(generateKeyPair)("rsa", { modulusLength: 2048 });
  return createPrivateKey(secrets.keep(KEY_NAME, () => String(privateKey.export({ type: "pkcs8", format: "pem" }))));
}

export const publicPem = (key: KeyObject): string =>
  String(createPublicKey(key).export({ type: "spki", format: "pem" }));

/** Signs request headers with draft-cavage, which every fediverse server supports. */
export function signedHeaders(key: KeyObject, id: string, own: Record<string, string>, body?: string) {
  return async (url: URL): Promise<Record<string, string>> => {
    const covered = {
      host: url.host,
      date: new Date().toUTCString(),
      ...(body && { digest: `SHA-256=${hash("sha256", body, "base64")}` }),
    };
    const signer = { id, alg: "rsa-v1_5-sha256", sign: (data: Buffer) => promisify(sign)("sha256", data, key) };
    const { headers } = await cavage.signMessage(
      { key: signer, params: ["keyid", "alg"], fields: ["@request-target", ...Object.keys(covered)] },
      { method: body ? "POST" : "GET", url, headers: covered },
    );
    return { ...own, ...headers };
  };
}

export const claimedKeyId = ({ headers }: Pick<SignedRequest, "headers">): string | undefined =>
  /(?:^|[,;]\s*)keyid="([^"]+)"/i.exec(String(headers["signature-input"] ?? headers.signature ?? ""))?.[1];

function hasDigest(header: string, body: Buffer): boolean {
  const digests = [...header.matchAll(/(?:^|,)\s*sha-(256|512)=:?([\w+/=]+)/gi)];
  return digests.length > 0 && digests.every(([, bits, value]) => value === hash(`sha${bits}`, body, "base64"));
}

/**
 * Checks the parts of a draft-cavage or RFC 9421 signature that need no key, and returns the key id and a verifier. The
 * library's cavage code checks neither the covered fields nor the Date, so this does.
 */
export function readSignature(request: SignedRequest, body: Buffer) {
  const { headers } = request;
  const keyId = claimedKeyId(request);
  if (!keyId) throw unsigned("the request is not signed");
  const isRfc = headers["signature-input"] !== undefined;
  const parameters = String(isRfc ? headers["signature-input"] : headers.signature);
  const lists = [...parameters.matchAll(isRfc ? /=\(([^)]*)\)/g : /(?:^|,)\s*headers="([^"]*)"/g)];
  const covered = lists.length === 1 ? (lists[0]?.[1] ?? "").toLowerCase().replaceAll('"', "").split(" ") : [];
  const digest = isRfc ? "content-digest" : "digest";
  const needed = [digest, ...(isRfc ? ["@method", "@target-uri"] : ["(request-target)"])];
  if (!needed.every((name) => covered.includes(name))) throw unsigned(`it must cover ${needed.join(", ")}`);
  if (!hasDigest(String(headers[digest] ?? ""), body)) throw unsigned("the digest does not match the body");
  const created = Number(/[,;]\s*created="?(\d+)/.exec(`,${parameters}`)?.[1]) * 1000;
  const time = covered.includes("date")
    ? Date.parse(String(headers.date))
    : isRfc || covered.includes("(created)")
      ? created
      : Number.NaN;
  if (!(Math.abs(Date.now() - time) < HOUR)) throw unsigned("its date is not covered, or is over an hour off");

  async function isBy(pem: string): Promise<boolean> {
    const keyLookup = async () => ({
      async verify(data: Buffer, signature: Buffer) {
        const key = createPublicKey(pem);
        // With `hs2019` the key decides the algorithm. In the fediverse, RSA means PKCS #1 with SHA-256.
        return promisify(verify)(key.asymmetricKeyType === "ed25519" ? null : "sha256", data, key, signature);
      },
    });
    // A proxy may have rewritten Host.
    for (const host of new Set([new URL(request.url).host, String(headers.host)])) {
      const message = { ...request, headers: { ...headers, host } };
      if (await (isRfc ? httpbis : cavage).verifyMessage({ keyLookup, tolerance: 3600 }, message).catch(() => false))
        return true;
    }
    return false;
  }
  return { keyId, isBy };
}
