function fallback(text: string): string {
  console.log("default " + text);
  return text;
}
function address(text: string): string {
  const [host, port = fallback("80"), path = fallback(host + "/index")] = text.split(":");
  return `${host} ${port} ${path}`;
}
for (const text of ["a", "b:1", "c:2:d"]) console.log(address(text));
