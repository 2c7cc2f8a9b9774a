class Emitter<T> {
  private listeners: ((event: T) => void)[] = [];

  on(listener: (event: T) => void): () => void {
    this.listeners.push(listener);
    return () => { this.listeners = this.listeners.filter((other) => other != listener); };
  }

  emit(event: T): void {
    for (const listener of this.listeners) listener(event);
  }
}
function main(): void {
  const emitter = new Emitter<string>();
  let seen = "";
  const stop = emitter.on((event) => { seen += `<${event}>`; });
  emitter.on((event) => { if (event == "b") stop(); else seen += event; });
  for (const event of "abc") emitter.emit(event);
  console.log(seen);
}
main();
