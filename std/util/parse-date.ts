// Reading dates: `[±]year[-month[-day]][Thour:minute[:second[.fraction]]][Z|±hour:minute]`. A field may have
// fewer digits than ISO 8601 asks for, and a space may stand for the T. Without a zone the time is UTC.

import { daysFromDate, millisFromDays, millisFromTime } from "./calendar";
import { E_INVALIDDATE } from "./error";
import { CharCode, digitValue } from "./string";
import { peek } from "./units";

const SPACE: i32 = 0x20;

class DateReader {
  private index: i32 = 0;

  constructor(private text: string) {}

  get atEnd(): bool {
    return this.index == this.text.length;
  }

  take(unit: i32): bool {
    const found = peek(this.text, this.index) == unit;
    this.index += i32(found);
    return found;
  }

  /** -1, 1, or 0 if there is no sign. */
  sign(): i32 {
    return this.take(CharCode.MINUS) ? -1 : i32(this.take(CharCode.PLUS));
  }

  /** The next digit, or -1. */
  private digit(): i32 {
    const value = <i32>digitValue(peek(this.text, this.index));
    this.index += i32(value < 10);
    return value < 10 ? value : -1;
  }

  /** A number of at most `digits` digits, from `least` to `most`. */
  field(digits: i32, least: i32, most: i32): i32 {
    let value = this.digit();
    for (let next: i32; value >= 0 && --digits > 0 && (next = this.digit()) >= 0; ) value = value * 10 + next;
    expect(value >= least && value <= most);
    return value;
  }

  /** A fraction in thousandths, rounded down. */
  fraction(): i32 {
    let value = 100 * this.field(1, 0, 9);
    for (let weight = 10, next: i32; (next = this.digit()) >= 0; weight /= 10) value += weight * next;
    return value;
  }
}

function expect(valid: bool): void {
  if (!valid) throw new RangeError(E_INVALIDDATE);
}

function readTime(reader: DateReader): i64 {
  let hour = reader.field(2, 0, 24);
  expect(reader.take(CharCode.COLON));
  let minute = reader.field(2, 0, 59);
  const second = reader.take(CharCode.COLON) ? reader.field(2, 0, 59) : 0;
  const millisecond = reader.take(CharCode.DOT) ? reader.fraction() : 0;
  const east = reader.sign();
  if (east != 0) {
    hour -= east * reader.field(2, 0, 23);
    if (reader.take(CharCode.COLON) || !reader.atEnd) minute -= east * reader.field(2, 0, 59);
  }
  return millisFromTime(hour, minute, second, millisecond);
}

/** Milliseconds since 1970. */
export function parseDate(text: string): i64 {
  const reader = new DateReader(text);
  const year = (reader.sign() | 1) * reader.field(6, 0, 999999);
  const month = reader.take(CharCode.MINUS) ? reader.field(2, 1, 12) : 1;
  const day = reader.take(CharCode.MINUS) ? reader.field(2, 1, 31) : 1;
  const time: i64 = reader.take(CharCode.T) || reader.take(SPACE) ? readTime(reader) : 0;
  reader.take(CharCode.Z);
  expect(reader.atEnd);
  return millisFromDays(daysFromDate(year, month - 1, day)) + time;
}
