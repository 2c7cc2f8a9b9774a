// aborts
function add(a: int, b: int): int { return a + b; }
add(9223372036854775807, 1);
