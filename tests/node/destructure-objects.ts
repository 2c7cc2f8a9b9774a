class Point {
  x: i32 = 0;
  y: i32 = 0;
}
class Marker {
  label: string = "";
  at: Point = new Point();
  tags: string[] = [];
}
const marker: Marker = { label: "home", at: { x: 3, y: 4 }, tags: ["red", "big"] };
const { label, at: { x, y: height }, tags: [firstTag] } = marker;
marker.at.x = 100;
console.log(`${label} ${x} ${height} ${firstTag}`);
const { length } = label;
console.log(`${length}`);
