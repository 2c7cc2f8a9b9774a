class File {
  name: string = "file";
  size(): i32 { return 3; }
}
class Folder {
  entries: (File | Folder)[] = [];
  name: string = "folder";
  size(): i32 { return this.entries.reduce((sum, entry) => sum + entry.size(), 1); }
}
const inner = new Folder();
inner.entries = [new File(), new File()];
const root = new Folder();
root.entries = [inner, new File()];
for (const entry of root.entries) console.log(`${entry.name} ${entry.size()}`);
