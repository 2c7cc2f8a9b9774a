class N {
  next: N | null = null;
  v: i32 = 1;
  name?: string;
  count?: i32;
  other?: N | null;
  flag?: bool;
}
function show(a: N | null): void {
  console.log(`${a?.v} ${a?.next?.v} ${a?.name} ${a?.count} ${typeof a?.v} ${typeof a?.next} ${a?.flag}`);
  console.log(
    `${a?.next === null} ${a?.next === undefined} ${a?.next == null} ${a?.next != undefined} ${a?.next !== null} ${a?.other === null} ${a?.other === undefined}`,
  );
  const v = a?.count;
  console.log(`${v === 0} ${v == null} ${v === null} ${v !== undefined} ${!v} ${v ?? 9} ${v || 8} ${v && 7}`);
  console.log(
    `${a?.name === "x"} ${a?.name == a?.next?.name} ${a?.next === a?.other} ${a?.next == a?.other} ${a?.flag === false} ${a?.flag ?? true}`,
  );
  const all = [a?.v, a?.count];
  console.log(all.join("|") + `${all.indexOf(undefined)} ${all.includes(1)}`);
  switch (a?.name) {
    case undefined:
      console.log("u");
      break;
    case "x":
      console.log("x");
      break;
    default:
      console.log("d");
  }
}
show(null);
const n = new N();
show(n);
n.name = "x";
n.count = 0;
n.other = null;
n.flag = false;
show(n);
n.next = new N();
n.other = n.next;
n.count = 4;
n.count++;
n.count += 2;
show(n);
