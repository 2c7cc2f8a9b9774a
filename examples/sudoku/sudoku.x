// What the solver offers to `.ts` files and to hosts.

import { describe, format, nameOf, parse, Mistake } from "./notation";
import { deduce, nextMove, solutions } from "./solver";

/** What is wrong with the text of a puzzle, if anything is. */
export function check(puzzle: string): string? {
  let board = parse(puzzle);
  return board is Mistake ? describe(board) : nil;
}

/** The first solution, if there is one. */
export function solve(puzzle: string, (ruled) isRuled: bool = false): string? {
  let board = parse(puzzle);
  if (board is Mistake) return nil;
  let found = solutions(board, atMost: 1);
  return found.length > 0 ? format(found[0], ruled: isRuled) : nil;
}

export function countSolutions(puzzle: string, limit: int<1..=1000>): int {
  let board = parse(puzzle);
  return board is Mistake ? 0 : solutions(board, atMost: limit).length;
}

export function hint(puzzle: string): string? {
  let board = parse(puzzle);
  if (board is Mistake) return nil;
  let next = nextMove(board);
  return next == nil ? nil : `${next.0.digit} at ${nameOf(next.0.cell)}: ${next.reason}`;
}

export type Rating { forced: int<0..=81>, needsSearch: bool }

export function rate(puzzle: string): Rating? {
  let parsed = parse(puzzle);
  if (parsed is Mistake) return nil;
  let mut board = parsed;
  let uses = deduce(&mut board);
  if (uses is Mistake) return nil;
  let forced = uses.values().reduce((sum, count) => sum + count, 0);
  return Rating(forced: min(max(forced, 0), 81), needsSearch: format(board).includes("."));
}
