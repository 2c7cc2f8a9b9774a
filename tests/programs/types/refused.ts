// error
class Cat {}
class Dog {}
export function run(float: f64, wide: i64, int: i32, byte: u8, cat: Cat | null, vector: v128): void {
  float << 1; // here
  int << wide; // here
  byte << int; // here
  float & 1; // here
  byte += int; // here
  int *= float; // here
  vector + vector; // here
  let a: u8 = 256; // here
  let b: u8 = -1; // here
  let c: i8 = 200; // here
  let d: i32 = 1.5; // here
  let e: i32 | null; // here
  let f: Cat = cat; // here
  let g: Dog = <Dog>new Cat(); // here
  let h = <usize>new Cat(); // here
  let i: indexof<Cat>; // here
  let j: valueof<i32>; // here
  let k: returnof<Cat>; // here
  let l: native<i32, i32>; // here
  let m = 0x10000000000000000; // here
  let n: i32 = vector; // here
  let o; // here
  "count: " + int; // here
  [1, 2][wide]; // here
}
