// aborts
function grown(size: int): int { return size * 4 ** 40; }
grown(3);
