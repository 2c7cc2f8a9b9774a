// Applies seeded random operations to arrays of numbers and of strings, with indices in and out of range.
let seed = 1;
function below(limit: i32): i32 {
  seed = (seed * 75 + 74) % 65537;
  return seed % limit;
}

function exercise<T>(make: (n: i32) => T, compare: (a: T, b: T) => i32): void {
  let array: T[] = [];
  const index = (): i32 => below(2 * array.length + 7) - array.length - 3;
  const item = (): T => make(below(40));
  for (let step = 0; step < 400; step++) {
    const operation = below(16);
    let result = "";
    switch (operation) {
      case 0: case 1: for (let left = below(24); left > 0; left--) result = `${array.push(item())}`; break;
      case 2: if (array.length > 0) result = `${array.pop()}`; break;
      case 3: for (let left = below(12); left > 0 && array.length > 0; left--) result += `${array.shift()}`; break;
      case 4: result = `${array.unshift(item())}`; break;
      case 5: result = array.splice(index(), below(12) - 2).join(" "); break;
      case 6: result = array.slice(index(), index()).join(" "); break;
      case 7: array.fill(item(), index(), index()); break;
      case 8: array.copyWithin(index(), index(), index()); break;
      case 9: array.reverse(); break;
      case 10: array.sort(compare); break;
      case 11: result = `${array.indexOf(item(), index())} ${array.includes(item(), index())}`; break;
      case 12: result = `${array.lastIndexOf(item(), index())} ${array.lastIndexOf(item())}`; break;
      case 13: array = array.slice(index()).concat(array.slice(0, index())); break;
      case 14: array.length = array.length - below(1 + (array.length >> 2)); break;
      default: array[below(array.length + 1)] = item();
    }
    console.log(`${operation} ${result} [${array.join(",")}]`);
  }
}

// Both orders have ties, which a stable sort leaves as they are.
exercise<i32>((n) => n - 20, (a, b) => (a >> 2) - (b >> 2));
exercise<string>((n) => "s" + n.toString(), (a, b) => a.length - b.length);
