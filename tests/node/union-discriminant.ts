class Square {
  kind: "square" = "square";
  side: i32 = 0;
}
class Rectangle {
  kind: "rectangle" = "rectangle";
  width: i32 = 0;
  height: i32 = 0;
}
type Shape = Square | Rectangle;
function area(shape: Shape): i32 {
  switch (shape.kind) {
    case "square": return shape.side * shape.side;
    case "rectangle": return shape.width * shape.height;
  }
}
const square: Square = { kind: "square", side: 3 };
const rectangle: Rectangle = { kind: "rectangle", width: 2, height: 5 };
const shapes: Shape[] = [square, rectangle];
for (const shape of shapes) {
  console.log(`${shape.kind} ${area(shape)} ${shape.kind == "square" ? shape.side : shape.width}`);
}
