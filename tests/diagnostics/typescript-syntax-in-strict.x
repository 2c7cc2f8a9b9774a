var count = 0;
for (let mut i = 0; i < 3; i++, count++) {}
