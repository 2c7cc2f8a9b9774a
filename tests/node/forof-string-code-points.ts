for (const character of "a\u00e9\u{1F600}\ud800z\udc00\ud83d") {
  console.log(`${character.length} ${character.codePointAt(0)!.toString(16)}`);
}
for (const character of "") console.log(character);
console.log(`${[..."x\u{1F680}y"].length}`);
