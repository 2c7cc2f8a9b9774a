class Cat { meow(): string { return "meow"; } }
class Dog { bark(): string { return "woof"; } }
function isCat(pet: Cat | Dog): pet is Cat { return pet instanceof Cat; }
function speak(pet: Cat | Dog): string { return isCat(pet) ? pet.meow() : pet.bark(); }
console.log(`${speak(new Cat())} ${speak(new Dog())}`);

type Way = "north" | "south";
function parse(text: string): Way | null {
  if (text === "north" || text === "south") return text;
  return null;
}
console.log(`${parse("south")} ${parse("up")}`);

enum Color { Red, Green }
function name(color: Color): string {
  switch (color) {
    case Color.Red: return "red";
    case Color.Green: return "green";
  }
}
function impossible(value: never): never { throw new Error("impossible"); }
function code(color: Color): i32 {
  switch (color) {
    case Color.Red: return 1;
    case Color.Green: return 2;
    default: return impossible(color);
  }
}
console.log(`${name(Color.Green)} ${code(Color.Red)}`);
