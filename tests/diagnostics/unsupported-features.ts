async function later(): void {}
export function search(text: string): void {
  const anything: any = text;
  const pattern = /a+/;
}
