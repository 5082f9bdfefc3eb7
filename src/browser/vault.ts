const PREFIX = "inkhook-draft-";
const IV_BYTES = 12;

const toText = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
const toBytes = (text: string) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

function storedNames(): string[] {
  try {
    return Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
  } catch {
    // The browser allows no storage.
    return [];
  }
}

export function forget(id: string): void {
  for (const name of storedNames()) if (name.endsWith(` ${id}`)) localStorage.removeItem(name);
}

/** The blog's own pages share this storage, so what it holds is encrypted with a key that only the editor gets. */
export async function openVault<Value>(slot: string, secret: string) {
  const key = await crypto.subtle.importKey("raw", new TextEncoder().encode(secret), "AES-GCM", false, [
    "encrypt",
    "decrypt",
  ]);
  const cipher = (iv: BufferSource) => ({ name: "AES-GCM", iv, additionalData: new TextEncoder().encode(slot) });
  const start = `${PREFIX}${slot} `;
  return {
    /** A slot has one copy for each window in which something was typed. */
    ids: () => storedNames().flatMap((name) => (name.startsWith(start) ? name.slice(start.length) : [])),

    async read(id: string): Promise<Value | undefined> {
      try {
        const bytes = toBytes(localStorage.getItem(start + id) ?? "");
        const plain = await crypto.subtle.decrypt(cipher(bytes.slice(0, IV_BYTES)), key, bytes.slice(IV_BYTES));
        return JSON.parse(new TextDecoder().decode(plain));
      } catch {
        return undefined;
      }
    },

    async write(id: string, value: Value): Promise<void> {
      const iv = crypto.getRandomValues(new Uint8Array(IV_BYTES));
      const sealed = await crypto.subtle.encrypt(cipher(iv), key, new TextEncoder().encode(JSON.stringify(value)));
      // Twelve bytes need no padding, so the two texts join into one.
      localStorage.setItem(start + id, toText(iv) + toText(new Uint8Array(sealed)));
    },
  };
}
