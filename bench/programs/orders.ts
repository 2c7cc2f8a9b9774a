// Callbacks: `filter`, `map`, `sort` and `reduce` chains over records.
import { mix, Random } from "./_random";

class Order {
  constructor(public id: i32, public price: i32, public quantity: i32, public isShipped: bool) {}
}

class Invoice {
  constructor(public order: i32, public total: i32) {}
}

export function run(n: i32): i32 {
  const random = new Random(17);
  const orders: Order[] = [];
  for (let id = 0; id < 10000; id++) {
    orders.push(new Order(id, 100 + random.below(9900), 1 + random.below(20), random.below(4) > 0));
  }
  let checksum = 0;
  for (let round = 0; round < n * 15; round++) {
    for (let i = 0; i < 1000; i++) orders[random.below(orders.length)].quantity = 1 + random.below(20);
    const ranked = orders
      .filter((order) => order.isShipped && order.quantity > 2)
      .map<Invoice>((order) => new Invoice(order.id, order.price * order.quantity))
      .sort((a, b) => b.total - a.total || a.order - b.order)
      .reduce((sum, invoice) => mix(sum, invoice.order), 0);
    const tax = orders
      .map<i32>((order) => order.price * order.quantity)
      .filter((total) => total >= 5000)
      .map<i32>((total) => total / 5)
      .reduce((sum, amount) => sum + amount, 0);
    checksum = mix(mix(checksum, ranked), tax);
  }
  return checksum;
}
