function attempt(action: () => void): void {
  try { action(); console.log("no error"); } catch (error) { console.log((error as Error).message); }
}
attempt(() => { try { throw new Error("first"); } finally { throw new Error("second"); } });
attempt(() => {
  try { throw new Error("first"); } catch { throw new Error("from catch"); } finally { console.log("finally"); }
});
attempt(() => { try { return; } finally { throw new Error("instead of return"); } });
attempt(() => {
  try {
    throw new Error("survives");
  } finally {
    try { throw new Error("inner"); } catch (error) { console.log((error as Error).message); }
  }
});
