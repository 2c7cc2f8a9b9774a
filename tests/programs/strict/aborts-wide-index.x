// aborts
let values = [1, 2];
let mut index = 4294967296;
values[index];
