/** How a binary names the memory that it imports, with the flag for a private or a shared one. */
const [PRIVATE_MEMORY, SHARED_MEMORY] = ["env\x06memory\x02\x01", "env\x06memory\x02\x03"];

/**
 * Returns a function that gives a module, compiled from base64 when it is first asked for. With
 * `isShared`, the memory that it imports must be one that threads share.
 */
export function lazyWasm(base64: string, isShared = false): () => WebAssembly.Module {
  function compile(): WebAssembly.Module {
    const text = isShared ? atob(base64).replace(PRIVATE_MEMORY, SHARED_MEMORY) : atob(base64);
    const binary = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
    return new WebAssembly.Module(binary);
  }
  let module: WebAssembly.Module | undefined;
  return () => module ??= compile();
}
