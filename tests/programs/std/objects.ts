// Dates, symbols and errors.

const date = Date.fromString("2024-02-29T23:59:58.5-01:00");
assert(date.getTime() == 1709254798500 && date.getUTCDay() == 5);
assert(date.toString() == "Fri Mar 01 2024 00:59:58" && date.year == 2024 && date.month == 3 && date.day == 1);
date.setUTCMonth(13, 0);
assert(date.toISOString() == "2025-01-31T00:59:58.500Z");
assert(Date.UTC(99) == 915148800000 && Date.parse("1976-2-2").getTime() == 192067200000);

assert(Symbol("a") != Symbol("a") && Symbol.for("a") == Symbol.for("a"));
assert(Symbol.keyFor(Symbol.for("a")) == "a" && Symbol.keyFor(Symbol("a")) == null);
assert(Symbol("b").toString() == "Symbol(b)" && Symbol().toString() == "Symbol()");
assert(Symbol.iterator.toString() == "Symbol(iterator)");

const error: Error = new RangeError("too far");
assert(error instanceof RangeError && !(error instanceof TypeError));
assert(error.toString() == "RangeError: too far" && new Error().toString() == "Error");
