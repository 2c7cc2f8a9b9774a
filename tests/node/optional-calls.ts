class Button {
  onClick: ((times: i32) => void) | null = null;
  format: ((text: string) => string) | null = null;
  click(): string {
    this.onClick?.(2);
    return this.format?.("ok") ?? "unformatted";
  }
}
function main(): void {
  const button = new Button();
  let clicks = 0;
  console.log(button.click());
  button.onClick = (times) => { clicks += times; };
  button.format = (text) => `${text} after ${clicks}`;
  console.log(button.click());
}
main();
