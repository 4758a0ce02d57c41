// Loaded into each server, to which it adds nothing but this.
process.on('message', () => {
  globalThis.gc();
  // Native objects are freed by finalizers, which run after a collection.
  setImmediate(() => {
    globalThis.gc();
    process.send(process.memoryUsage());
  });
});
process.on('disconnect', () => process.exit());
