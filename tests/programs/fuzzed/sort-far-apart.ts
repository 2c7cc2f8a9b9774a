// The difference of these two wraps, which misleads asc's default order.
assert([305419896, -2000000000].sort()[0] == -2000000000);
