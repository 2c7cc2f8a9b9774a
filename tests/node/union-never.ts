type Light = "red" | "amber" | "green";
function impossible(value: never): never {
  throw new Error("impossible");
}
function next(light: Light): Light {
  switch (light) {
    case "red": return "green";
    case "green": return "amber";
    case "amber": return "red";
    default: return impossible(light);
  }
}
let light: Light = "red";
for (let i = 0; i < 4; i++) console.log((light = next(light)).toUpperCase());
