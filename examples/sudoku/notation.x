// Boards as text: 81 cells, each a digit or a dot, with any spaces and rules between them.

import { Board, Cell, Conflict, Digit, LINES, cellAt, columnOf, rowOf } from "./board";

export type BadCharacter { found: char }
export type WrongSize { cells: int }
impl BadCharacter : ErrorCode { }
impl WrongSize : ErrorCode { }

export type Mistake = BadCharacter | WrongSize | Conflict;

function isLayout(c: char): bool {
  return c == ' ' || c == '\n' || c == '|' || c == '-' || c == '+';
}

/** `nil` for an empty cell. */
function digitOf(c: char): Digit? !! BadCharacter {
  if (c == '.' || c == '0') return nil;
  let value = (c as int) - ('0' as int);
  if (value < 1 || value > 9) throw BadCharacter(found: c);
  return value;
}

export function parse(text: string): Board !! Mistake {
  let mut board = Board.empty();
  let mut count = 0;
  for (let c of text) {
    if (isLayout(c)) continue;
    let digit = try digitOf(c);
    let cell = count++ as? Cell;
    if (digit != nil && cell != nil) try board.place(cell, digit);
  }
  if (count != 81) throw WrongSize(cells: count);
  return board;
}

export function nameOf(cell: Cell): string {
  return `r${rowOf(cell) + 1}c${columnOf(cell) + 1}`;
}

export function describe(mistake: Mistake): string {
  if (mistake is BadCharacter) return `'${mistake.found}' is not a digit`;
  if (mistake is WrongSize) return `there are ${mistake.cells} cells, not 81`;
  return `the ${mistake.digit} at ${nameOf(mistake.cell)} is there twice`;
}

export function format(board: Board, (ruled) isRuled: bool = false): string {
  let mut text = "";
  for (let row of LINES) {
    if (isRuled && row > 0) text += row % 3 == 0 ? "\n------+-------+------\n" : "\n";
    for (let column of LINES) {
      if (isRuled && column > 0) text += column % 3 == 0 ? " | " : " ";
      text += `${board.at(cellAt(row, column)) ?? '.'}`;
    }
  }
  return text;
}
