function fail(message: string): never {
  throw new Error(message);
}
function lengthOf(text: string | null): i32 {
  if (text == null) fail("no text");
  return text.length > 0 ? text.length : fail("empty");
}
const texts: (string | null)[] = ["abc", "", null];
for (const text of texts) {
  try { console.log(`${lengthOf(text)}`); } catch (error) { console.log((error as Error).message); }
}
