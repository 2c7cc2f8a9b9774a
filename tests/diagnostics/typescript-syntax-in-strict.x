var count = 0;
let greeting = 'hi!';
for (let mut i = 0; i < 3; i++, count++) {}
