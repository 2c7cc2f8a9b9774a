type Ctx = { path: string; log: string[]; user?: { name: string; roles?: string[] } };
type Next = () => void;
type Mw = (c: Ctx, next: Next) => void;
const compose =
  (...mws: Mw[]): Mw =>
  (c, done) => {
    const go = (i: i32): void => (i < mws.length ? mws[i](c, () => go(i + 1)) : done());
    go(0);
  };
class Forbidden extends Error {}
const app = compose(
  (c, next) => {
    try {
      next();
    } catch (e) {
      if (!(e instanceof Forbidden)) throw e;
      c.log.push(`403 ${e.message}`);
    } finally {
      c.log.push("end");
    }
  },
  (c, next) => {
    if (!c.user?.roles?.includes("admin")) throw new Forbidden(c.user?.name ?? "anon");
    c.log.push(c.user.name + c.user.roles.length.toString());
    next();
  },
);
for (const user of [undefined, { name: "a" }, { name: "b", roles: ["admin"] }] as Ctx["user"][]) {
  const c: Ctx = { path: "/", log: [], user };
  app(c, () => c.log.push("ok"));
  console.log(c.log.join());
}
