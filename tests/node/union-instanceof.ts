class Cat {
  lives: i32 = 9;
}
class Dog {
  trick: string = "sit";
}
class Puppy extends Dog {}
function describe(pet: Cat | Dog | null): string {
  if (pet == null) return "nobody";
  if (pet instanceof Puppy) return "will learn to " + pet.trick;
  return pet instanceof Cat ? `${pet.lives} lives` : pet.trick;
}
const pets: (Cat | Dog | null)[] = [new Dog(), null, new Cat(), new Puppy()];
for (const pet of pets) console.log(describe(pet));
