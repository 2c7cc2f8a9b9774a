class Greeter {
  greet(name: string): string { return "hello " + name; }
}
class Loud extends Greeter {
  mark: string = "!";
  greet(name: string): string {
    return name.split(",").map((part) => super.greet(part) + this.mark).join(" ");
  }
}
const greeter: Greeter = new Loud();
console.log(greeter.greet("ann,bo"));
