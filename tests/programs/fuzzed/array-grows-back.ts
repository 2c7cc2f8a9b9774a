// What an array has dropped does not come back when it grows.
const bytes: u8[] = [2, 3, 4];
bytes.length = 0;
bytes[3] = 5;
assert(bytes.join() == "0,0,0,5");
bytes.pop();
bytes.length = 4;
assert(bytes[3] == 0);
