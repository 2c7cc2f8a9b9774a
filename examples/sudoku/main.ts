// Calls a Sudoku solver that is written in strict mode: `asx run examples/sudoku/main.ts`.

import { check, countSolutions, hint, rate, solve } from "./sudoku";

const PUZZLE = `
  5 3 . | . 7 . | . . .
  6 . . | 1 9 5 | . . .
  . 9 8 | . . . | . 6 .
  ------+-------+------
  8 . . | . 6 . | . . 3
  4 . . | 8 . 3 | . . 1
  7 . . | . 2 . | . . 6
  ------+-------+------
  . 6 . | . . . | 2 8 .
  . . . | 4 1 9 | . . 5
  . . . | . 8 . | . 7 9`;

console.log(`Hint: ${hint(PUZZLE) ?? "none"}`);
console.log(solve(PUZZLE, true) ?? "There is no solution.");

const rating = rate(PUZZLE)!;
console.log(`${rating.forced} forced moves, ${rating.needsSearch ? "then a search" : "and no search"}`);

assert(solve(PUZZLE) == "534678912672195348198342567859761423426853791713924856961537284287419635345286179");
assert(rating.forced == 51 && countSolutions(PUZZLE, 10) == 1 && countSolutions(".".repeat(81), 3) == 3);
assert(check(PUZZLE) == null && check("12") == "there are 2 cells, not 81" && check("é") == "'é' is not a digit");
assert(check("11") == "the 1 at r1c2 is there twice");
