export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

export function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Compresses or decompresses, and fails as soon as the result is longer than `most`. */
export async function through(stream: GenericTransformStream, data: BlobPart, most = Infinity): Promise<ArrayBuffer> {
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      length += chunk.length;
      if (length > most) throw new RangeError("too large");
      controller.enqueue(chunk);
    },
  });
  return new Response(new Blob([data]).stream().pipeThrough<Uint8Array>(stream).pipeThrough(limit)).arrayBuffer();
}
