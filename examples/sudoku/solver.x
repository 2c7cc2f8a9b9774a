// Solves a board as a person would, and searches where that gets stuck.

import { Board, CELLS, Cell, Conflict, DIGITS, Digit, Digits, LINES, Line, cellAt, cellInBox } from "./board";

export type Move { cell: Cell, digit: Digit }

/** A way to find a move that is forced. */
export trait Technique {
  function name(this): string;
  function find(this, board: Board): Move?;
}

/** A cell with one candidate. */
type NakedSingle { }

impl NakedSingle : Technique {
  function name(this): string { return "the only digit for its cell"; }

  function find(this, board: Board): Move? {
    for (let cell of CELLS) {
      let candidates = board.candidates(cell);
      if (board.at(cell) == nil && candidates.count() == 1) return Move(cell: cell, digit: candidates.lowest()!);
    }
    return nil;
  }
}

/** A digit with one place in a row, a column or a box. */
type HiddenSingle { unit: 'row | 'column | 'box }

impl HiddenSingle {
  function cell(this, line: Line, place: Line): Cell {
    switch (this.unit) {
      case 'row: return cellAt(line, place);
      case 'column: return cellAt(place, line);
      case 'box: return cellInBox(line, place);
    }
  }

  function onlyPlace(this, board: Board, line: Line, digit: Digit): Cell? {
    let mut found: Cell? = nil;
    for (let place of LINES) {
      let cell = this.cell(line, place);
      if (board.at(cell) != nil || !board.candidates(cell).has(digit)) continue;
      if (found != nil) return nil;
      found = cell;
    }
    return found;
  }
}

impl HiddenSingle : Technique {
  function name(this): string { return `the only place in its ${this.unit}`; }

  function find(this, board: Board): Move? {
    for (let line of LINES) {
      for (let digit of DIGITS) {
        let cell = this.onlyPlace(board, line, digit);
        if (cell != nil) return Move(cell: cell, digit: digit);
      }
    }
    return nil;
  }
}

/** The easiest first. */
let techniques: (dyn Technique)[] = [
  NakedSingle(),
  HiddenSingle(unit: 'box),
  HiddenSingle(unit: 'row),
  HiddenSingle(unit: 'column),
];

export function nextMove(board: Board): (Move, reason: string)? {
  for (let technique of techniques) {
    let move = technique.find(board);
    if (move != nil) return (move, reason: technique.name());
  }
  return nil;
}

/** Makes every forced move, and counts how often each reason served. */
export function deduce(board: Board mut&): int[string] !! Conflict {
  let mut uses: int[string] = [:];
  while (true) {
    let next = nextMove(*board);
    if (next == nil) return uses;
    try board.place(next.0.cell, next.0.digit);
    uses[next.reason] = (uses[next.reason] ?? 0) + 1;
  }
}

/** The empty cell with the fewest candidates. */
function tightest(board: Board): Cell? {
  let mut best: Cell? = nil;
  let mut fewest = 10;
  for (let cell of CELLS) {
    let count = board.candidates(cell).count();
    if (board.at(cell) == nil && count < fewest) {
      best = cell;
      fewest = count;
    }
  }
  return best;
}

/** Shows `visit` each solution while it answers `true`, and tells whether it always did. */
export function search(board: Board mut&, visit: Board mut -> bool): bool {
  let cell = tightest(*board);
  if (cell == nil) return visit(*board);
  let mut left = board.candidates(cell);
  while (left) {
    let digit = left.lowest()!;
    left ^= Digits.only(digit);
    board.place(cell, digit)!;
    let goesOn = search(board, visit);
    board.clear(cell);
    if (!goesOn) return false;
  }
  return true;
}

export function solutions(mut board: Board, (atMost) limit: int<1..=1000>): Board[] {
  let mut found: Board[] = [];
  search(&mut board, (solved) => found.push(solved.copy()) < limit);
  return found;
}
