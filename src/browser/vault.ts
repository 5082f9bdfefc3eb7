const PREFIX = "inkhook-draft-";
const IV_BYTES = 12;

const toText = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
const toBytes = (text: string) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

export function forget(slot: string): void {
  try {
    localStorage.removeItem(PREFIX + slot);
  } catch {
    // The browser allows no storage, so there is nothing to remove.
  }
}

/** The blog's own pages share this storage, so what it holds is encrypted with a key that only the editor gets. */
export async function openVault<Value>(slot: string, secret: string) {
  const key = await crypto.subtle.importKey("raw", new TextEncoder().encode(secret), "AES-GCM", false, [
    "encrypt",
    "decrypt",
  ]);
  const cipher = (iv: BufferSource) => ({ name: "AES-GCM", iv, additionalData: new TextEncoder().encode(slot) });
  return {
    async read(): Promise<Value | undefined> {
      try {
        const bytes = toBytes(localStorage.getItem(PREFIX + slot) ?? "");
        const plain = await crypto.subtle.decrypt(cipher(bytes.slice(0, IV_BYTES)), key, bytes.slice(IV_BYTES));
        return JSON.parse(new TextDecoder().decode(plain));
      } catch {
        return undefined;
      }
    },

    async write(value: Value): Promise<void> {
      const iv = crypto.getRandomValues(new Uint8Array(IV_BYTES));
      const sealed = await crypto.subtle.encrypt(cipher(iv), key, new TextEncoder().encode(JSON.stringify(value)));
      // Twelve bytes need no padding, so the two texts join into one.
      localStorage.setItem(PREFIX + slot, toText(iv) + toText(new Uint8Array(sealed)));
    },
  };
}
