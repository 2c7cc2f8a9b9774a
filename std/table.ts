// The bulk table instructions. The compiler lays the table out itself, so each is refused.

export namespace table {
  export function copy(dest: u32, src: u32, n: u32): void {
    ERROR("table.copy is not supported");
  }

  export function init(elementIndex: u32, srcOffset: u32, dstOffset: u32, n: u32): void {
    ERROR("table.init is not supported");
  }

  export function drop(elementIndex: u32): void {
    ERROR("table.drop is not supported");
  }
}
