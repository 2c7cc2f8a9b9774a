// The twin of orders.ts.
#include "_random.h"

enum { ORDERS = 10000 };

typedef struct { int id, price, quantity; bool is_shipped; } Order;
typedef struct { int order, total; } Invoice;

static bool precedes(Invoice a, Invoice b) { return a.total != b.total ? a.total > b.total : a.order < b.order; }

// A quicksort for this one type: the C library's qsort, with its indirect comparator, is several times slower.
static void sort(Invoice *items, int count) {
  while (count > 16) {
    Invoice pivot = items[count / 2];
    int low = 0, high = count - 1;
    while (low <= high) {
      while (precedes(items[low], pivot)) low++;
      while (precedes(pivot, items[high])) high--;
      if (low > high) break;
      Invoice item = items[low];
      items[low++] = items[high];
      items[high--] = item;
    }
    sort(items, high + 1);
    items += low;
    count -= low;
  }
  for (int i = 1; i < count; i++) {
    Invoice item = items[i];
    int j = i;
    for (; j > 0 && precedes(item, items[j - 1]); j--) items[j] = items[j - 1];
    items[j] = item;
  }
}

EXPORT_RUN int run(int n) {
  Random random = {17};
  Order *orders = malloc(ORDERS * sizeof *orders);
  Invoice *invoices = malloc(ORDERS * sizeof *invoices);
  for (int id = 0; id < ORDERS; id++) {
    int price = 100 + random_below(&random, 9900), quantity = 1 + random_below(&random, 20);
    orders[id] = (Order){id, price, quantity, random_below(&random, 4) > 0};
  }
  int checksum = 0;
  for (int round = 0; round < n * 15; round++) {
    for (int i = 0; i < 1000; i++) {
      Order *order = &orders[random_below(&random, ORDERS)];
      order->quantity = 1 + random_below(&random, 20);
    }
    int count = 0, ranked = 0, tax = 0;
    for (Order *order = orders; order < orders + ORDERS; order++) {
      int total = order->price * order->quantity;
      if (order->is_shipped && order->quantity > 2) invoices[count++] = (Invoice){order->id, total};
      if (total >= 5000) tax += total / 5;
    }
    sort(invoices, count);
    for (int i = 0; i < count; i++) ranked = mix(ranked, invoices[i].order);
    checksum = mix(mix(checksum, ranked), tax);
  }
  free(orders);
  free(invoices);
  return checksum;
}
