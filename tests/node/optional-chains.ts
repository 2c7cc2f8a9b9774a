class Person {
  name: string;
  age: i32;
  boss: Person | null;
  constructor(name: string, age: i32, boss: Person | null) {
    this.name = name;
    this.age = age;
    this.boss = boss;
  }
}
const chief = new Person("Cy", 0, null);
const people: (Person | null)[] = [new Person("Al", 30, new Person("Bo", 40, chief)), chief, null];
for (const person of people) {
  console.log(`${person?.name ?? "-"} ${person?.age ?? -1} ${person?.boss?.boss?.name.length ?? -1}`);
}
