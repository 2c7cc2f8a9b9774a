// error
async function later(): void {} // here
function* many(): void {} // here
type Way = "north" | "south" | "west";
enum Color { Red, Green }
type Itself = Itself | i32; // here
export function missing(way: Way): i32 { // here
  switch (way) { case "north": return 1; case "south": return 2; }
}
export function fallsOut(color: Color): i32 { // here
  switch (color) { case Color.Red: return 1; case Color.Green: break; }
}
class Fixed { readonly size: i32 = 1; }
class Meddler { constructor(fixed: Fixed) { fixed.size = 2; } } // here
function silent(): void {}
export function others(): void {
  new Meddler(new Fixed());
  const nothings = [silent()]; // here
  let anything: any = 1; // here
  const pattern = /a+/g; // here
  const nothing: i32 = undefined; // here
  for (const key in [1]) {} // here
  let endless: Itself = 1;
  const way: Way = "up"; // here
  const [a, b, c]: [i32, i32] = [1, 2]; // here
}
