/** Returns a function that gives a module, compiled from base64 when it is first asked for. */
export function lazyWasm(base64: string): () => WebAssembly.Module {
  function compile(): WebAssembly.Module {
    const text = atob(base64);
    const binary = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
    return new WebAssembly.Module(binary);
  }
  let module: WebAssembly.Module | undefined;
  return () => module ??= compile();
}
