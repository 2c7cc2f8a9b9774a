// Names that would be code, or mean something else, if the bindings did not quote them.

@external('a"];\nthrow 1;//', "`${b}`\\ */")
declare function shout(text: string): string;

export function größe(imports: string): string { return shout(imports); }

class Odd {
  __proto__: i32;
  memory: i32;
}
export function exports(odd: Odd): Odd { return odd; }
