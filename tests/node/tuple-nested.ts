type Segment = [name: string, from: [i32, i32], to: [i32, i32]];
const segments: Segment[] = [["a", [0, 0], [3, 4]], ["b", [1, 1], [1, 5]]];
segments[1][2][0] = 4;
for (const [name, [x1, y1], [x2, y2]] of segments) console.log(`${name} ${(x2 - x1) ** 2 + (y2 - y1) ** 2}`);
