// Applies seeded random operations to overlapping views of typed arrays.
let seed = 2;
function below(limit: i32): i32 {
  seed = (seed * 75 + 74) % 65537;
  return seed % limit;
}

// The constraint gives editors the methods; each call compiles for its own class.
function exercise<A extends Int32Array>(whole: A): void {
  for (let step = 0; step < 120; step++) {
    const view = whole.subarray(below(12), whole.length - below(12));
    const index = (): i32 => below(2 * view.length + 7) - view.length - 3;
    const operation = below(10);
    let result = "";
    switch (operation) {
      case 0: case 1: for (let i = below(4); i < view.length; i += 2) view[i] = below(65536) - 300; break;
      case 2: view.fill(below(600) - 200, index(), index()); break;
      case 3: view.copyWithin(index(), index(), index()); break;
      case 4: view.reverse(); break;
      case 5: view.subarray(index(), index()).sort(); break;
      case 6: view.set(whole.subarray(below(20), 30), below(10)); break;
      case 7: result = view.slice(index(), index()).join(" "); break;
      case 8: result = view.filter((value) => (value & 1) == 1).join(" "); break;
      default: {
        const value = whole[below(whole.length)];
        result = `${view.indexOf(value, index())} ${view.lastIndexOf(value, index())} ${view.includes(value)}`;
      }
    }
    console.log(`${operation} ${view.byteOffset} ${result} [${whole.join(",")}]`);
  }
}

exercise(new Int8Array(70));
exercise(new Uint8Array(70));
exercise(new Uint8ClampedArray(70));
exercise(new Int16Array(70));
exercise(new Uint16Array(70));
exercise(new Int32Array(70));
