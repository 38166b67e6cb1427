// A program in a link's fragment, which a browser sends to no server.

import { fromBase64, through, toBase64Url } from "./bytes";
import type { Program } from "./program";

const MAX_BYTES = 4 << 20;

export async function toFragment({ name, text, words }: Program): Promise<string> {
  const code = toBase64Url(new Uint8Array(await through(new CompressionStream("deflate-raw"), text)));
  return `#${new URLSearchParams({ name, ...(words && { words }), code }).toString()}`;
}

/** Gives nothing for a fragment without a program, and fails for a damaged one. */
export async function fromFragment(fragment: string): Promise<Program | undefined> {
  const fields = new URLSearchParams(fragment.slice(1));
  const [name, code] = [fields.get("name") ?? "", fields.get("code")];
  if (code === null) return undefined;
  const bytes = await through(new DecompressionStream("deflate-raw"), fromBase64(code), MAX_BYTES);
  return {
    name: /^[\p{L}\d_-]{1,80}\.(es|e1p)$/u.test(name) ? name : "shared.es",
    text: new TextDecoder().decode(bytes),
    words: fields.get("words") ?? "",
  };
}
