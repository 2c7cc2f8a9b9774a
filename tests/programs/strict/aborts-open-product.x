// aborts
let mut power = 1;
for (let mut i = 0; i < 63; i++) power *= 2;
