class Box {
  text: string;
  constructor(text: string) { this.text = text; }
}
function keeper(n: i32): () => string {
  let box = new Box("box" + n.toString());
  const history = [box.text];
  return () => {
    box = new Box(box.text + "+");
    history.push(box.text);
    return history.join(">");
  };
}
const keepers = [keeper(1), keeper(2)];
for (let round = 0; round < 3; round++) {
  for (let i = 0; i < 20; i++) keeper(i)();
  for (const keep of keepers) console.log(keep());
}
