function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  // Node up to 24 has none.
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64);
  const binary = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
  return binary;
}

/** Returns a function that gives a module, compiled from base64 when it is first asked for. */
export function lazyWasm(base64: string): () => WebAssembly.Module {
  let module: WebAssembly.Module | undefined;
  return () => module ??= new WebAssembly.Module(fromBase64(base64));
}
