// Hash tables: a log of events replayed into a `Map` of open sessions and a `Set` of the pages seen.
import { mix, Random } from "./_random";

class Session {
  views: i32 = 0;

  constructor(public openedAt: i32) {}
}

export function run(n: i32): i32 {
  const random = new Random(18);
  let checksum = 0;
  for (let day = 0; day < n * 3; day++) {
    const sessions = new Map<i32, Session>();
    const pages = new Set<i32>();
    for (let time = 0; time < 150000; time++) {
      const user = random.below(20000) * 7919;
      if (!sessions.has(user)) sessions.set(user, new Session(time));
      const session = sessions.get(user);
      session.views++;
      pages.add(random.below(1 + random.below(50000)));
      if (random.below(5) == 0) {
        checksum = mix(checksum, (time - session.openedAt) * session.views);
        sessions.delete(user);
      }
    }
    const open = sessions.values();
    for (let i = 0; i < open.length; i++) checksum = mix(checksum, open[i].views);
    checksum = mix(checksum, pages.size);
  }
  return checksum;
}
