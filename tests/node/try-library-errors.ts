function nameOfError(action: () => void): string {
  try { action(); } catch (error) { return `${(error as Error).name} ${error instanceof RangeError}`; }
  return "none";
}
console.log(nameOfError(() => { new Array<i32>(-1); }));
console.log(nameOfError(() => { new ArrayBuffer(-1); }));
console.log(nameOfError(() => { new Int32Array(2).set([1, 2, 3]); }));
console.log(nameOfError(() => { new DataView(new ArrayBuffer(4)).getInt32(1); }));
console.log(nameOfError(() => { new DataView(new ArrayBuffer(4)).getInt32(0); }));
console.log(nameOfError(() => { "ab".repeat(-1); }));
console.log(nameOfError(() => { decodeURIComponent("%"); }));
