// aborts
function force(n: int): int<0..=9> { return n as! int<0..=9>; }
force(10);
