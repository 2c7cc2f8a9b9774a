class Resource {
  name: string;
  constructor(name: string) {
    this.name = name;
    console.log("open " + name);
  }
}
function within<T>(name: string, use: (resource: Resource) => T): T {
  const resource = new Resource(name);
  try { return use(resource); } finally { console.log("close " + resource.name); }
}
console.log(`${within<i32>("a", (a) => within<string>("b", (b) => a.name + b.name).length)}`);
try {
  within<i32>("c", (c) => within<i32>("d", (d) => { throw new Error(c.name + d.name); }));
} catch (error) {
  console.log((error as Error).message);
}
