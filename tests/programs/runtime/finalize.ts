// Each dead object is finalized once, while it can still be read, and a finalizer may allocate.
class Resource {
  constructor(public number: i32) {}
}

let finalized = 0;
let note = "";

@global function __finalize(object: usize): void {
  if (load<u32>(object - 8) != idof<Resource>()) return;
  const bit = 1 << changetype<Resource>(object).number;
  assert(!(finalized & bit));
  finalized |= bit;
  note = "finalized " + finalized.toString();
}

let kept: Resource | null = new Resource(0);

function work(): void {
  const local = new Resource(1);
  for (let number = 2; number < 10; number++) new Resource(number);
  __collect();
  assert(finalized == 0b1111111100 && local.number == 1);
}

work();
__collect();
assert(finalized == 0b1111111110);
kept = null;
__collect();
assert(finalized == 0b1111111111 && note == "finalized 1023");
