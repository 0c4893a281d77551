/** Returns a function that gives a module, compiled from base64 when it is first asked for. */
export function lazyWasm(base64: string): () => WebAssembly.Module {
  let module: WebAssembly.Module | undefined;
  return () => {
    if (module) return module;
    // Node 22 and 24 have no `Uint8Array.fromBase64`.
    const text = atob(base64);
    const binary = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
    return module = new WebAssembly.Module(binary);
  };
}
