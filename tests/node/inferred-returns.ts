function square(n: i32) { return n * n; }
function greeting(name: string) { return `hi ${name}`; }
function firstOf<T>(items: T[]) { return items[0]; }
function adder(n: i32) { return (m: i32) => n + m; }
function shout(text: string) { console.log(text.toUpperCase()); }
class Word {
  text: string = "word";
  get size() { return this.text.length; }
  letters() { return this.text.split(""); }
}
shout(`${square(7)} ${greeting("al").length} ${firstOf(["x"])} ${adder(1)(2)}`);
shout(`${new Word().size} ${new Word().letters().join(".")}`);
