// aborts
let zero = 0;
let quotient = 10 / zero;
