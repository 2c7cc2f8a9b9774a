let mut count = 0;
let name: string? = null;
type Point { x: f64, y: f64 }
scale(2, by: 3);
