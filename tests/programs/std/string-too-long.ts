// aborts
"abcd".repeat(1 << 30);
