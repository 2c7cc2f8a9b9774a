type Setting = i32 | boolean | string;
const settings = new Map<string, Setting>();
settings.set("port", 80).set("debug", false).set("host", "local" + "host");
for (let i = 0; i < 6; i++) settings.set(`extra${i}`, i % 2 == 0 ? i : `v${i}`);
settings.set("port", "auto");
for (const [name, value] of settings) console.log(`${name}: ${typeof value} ${value}`);
