const queue = [1];
for (const n of queue) {
  if (n < 12) {
    queue.push(2 * n);
    queue.push(2 * n + 1);
  }
}
console.log(queue.join(" "));
