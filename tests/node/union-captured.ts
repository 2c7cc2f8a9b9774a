function toggler(): () => string {
  let state: i32 | string = 0;
  return () => {
    const current = state;
    state = typeof current == "number" ? `after ${current}` : current.length;
    return `${current}`;
  };
}
const toggle = toggler();
for (let i = 0; i < 5; i++) console.log(toggle());
