// A Sudoku board. The types say what a digit and a position can be, so no code here tests for a wrong one.

export type Digit = int<1..=9>;
/** A row, a column or a box. */
export type Line = int<0..9>;
export type Cell = int<0..81>;

export const DIGITS: Digit[] = [1, 2, 3, 4, 5, 6, 7, 8, 9];
export const LINES: Line[] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

// The ranges of these results are worked out by the compiler: `row * 9 + column` is at most 80.
export function cellAt(row: Line, column: Line): Cell { return row * 9 + column; }
export function rowOf(cell: Cell): Line { return cell / 9; }
export function columnOf(cell: Cell): Line { return cell % 9; }
export function boxOf(cell: Cell): Line { return rowOf(cell) / 3 * 3 + columnOf(cell) / 3; }

export function cellInBox(box: Line, place: Line): Cell {
  return cellAt(box / 3 * 3 + place / 3, box % 3 * 3 + place % 3);
}

export let CELLS: Cell[] = allCells();

function allCells(): Cell[] {
  let mut cells: Cell[] = [];
  for (let row of LINES) {
    for (let column of LINES) cells.push(cellAt(row, column));
  }
  return cells;
}

/** A set of digits, a bit for each. It is opaque, so it cannot be mixed up with a number. */
export type Digits = class u16;

impl Digits {
  function none(): self { return 0 as self; }

  function only(digit: Digit): self {
    let bit: u16 = 1 << digit;
    return bit as self;
  }

  function others(this): self { return (~(this as u16) & 0b11_1111_1110) as self; }
  function has(this, digit: Digit): bool { return (this & self.only(digit)) != self.none(); }
  function count(this): int<0..=9> { return popcnt(this as u16) as! int<0..=9>; }

  /** Nothing, for the empty set. */
  function lowest(this): Digit? { return ctz(this as u16) as? Digit; }
}

impl Digits : Condition {
  function cond(this): bool { return this != self.none(); }
}

/** A digit that its row, column or box has already. */
export type Conflict { cell: Cell, digit: Digit }
impl Conflict : ErrorCode { }

export type Board {
  /** Two bytes a cell: a flag and the digit. */
  private cells: (Digit?)[],
  /** The digits in each row, then in each column, then in each box. */
  private taken: Digits[],
}

impl Board {
  function empty(): self {
    return Board(cells: new Array<Digit?>(81), taken: new Array<Digits>(27));
  }

  function copy(this): self {
    return Board(cells: this.cells.slice(), taken: this.taken.slice());
  }

  function at(this, cell: Cell): Digit? { return this.cells[cell]; }

  /** What an empty cell may still take. */
  function candidates(this, cell: Cell): Digits {
    return (this.taken[rowOf(cell)] | this.taken[9 + columnOf(cell)] | this.taken[18 + boxOf(cell)]).others();
  }

  function place(mut this, cell: Cell, digit: Digit): void !! Conflict {
    if (this.at(cell) != nil || !this.candidates(cell).has(digit)) throw Conflict(cell: cell, digit: digit);
    this.cells[cell] = digit;
    this.toggle(cell, digit);
  }

  function clear(mut this, cell: Cell) {
    let digit = this.at(cell);
    if (digit == nil) return;
    this.cells[cell] = nil;
    this.toggle(cell, digit);
  }

  function toggle(mut this, cell: Cell, digit: Digit) {
    this.taken[rowOf(cell)] ^= Digits.only(digit);
    this.taken[9 + columnOf(cell)] ^= Digits.only(digit);
    this.taken[18 + boxOf(cell)] ^= Digits.only(digit);
  }
}
