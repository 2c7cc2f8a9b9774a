// aborts
let values = new Array<int<1..=6>>(2);
values[0];
