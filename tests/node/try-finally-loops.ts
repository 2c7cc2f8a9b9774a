let trace = "";
for (let i = 0; i < 5; i++) {
  try {
    if (i == 1) continue;
    if (i == 3) break;
    trace += "t";
  } finally {
    trace += i.toString();
  }
  trace += ";";
}
for (const i of [1, 2, 3]) {
  try {
    throw new Error("dropped");
  } finally {
    trace += "f";
    if (i < 2) continue;
    break;
  }
}
console.log(trace);
