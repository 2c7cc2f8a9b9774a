const readers: (() => string)[] = [];
for (const name of ["ant", "bee"]) {
  for (let i = 0; i < 2; i++) readers.push(() => `${name}${i}`);
}
{
  let hidden = "block";
  readers.push(() => (hidden += "!"));
}
for (const read of readers) console.log(read() + " " + read());
