// Dates. There are no time zones: everything is in UTC.

import { Date as host } from "./bindings/dom";
import {
  DAYS_PER_400_YEARS, EPOCH_DAY, MILLIS_PER_DAY, MILLIS_PER_HOUR, MILLIS_PER_MINUTE, MILLIS_PER_SECOND, daysFromDate,
  floorDivide, millisFromDays, millisFromTime
} from "./util/calendar";
import { E_INVALIDDATE } from "./util/error";
import { parseDate } from "./util/parse-date";

/** A hundred million days on either side of 1970. */
const MAX_MILLIS: i64 = 8640000000000000;

function checked(millis: i64): i64 {
  if (millis < -MAX_MILLIS || millis > MAX_MILLIS) throw new RangeError(E_INVALIDDATE);
  return millis;
}

function padded(value: i32, digits: i32 = 2): string {
  return abs(value).toString().padStart(digits, "0");
}

function abbreviation(names: string, index: i32): string {
  return names.substr(3 * index, 3);
}

export class Date {
  year: i32 = 0;
  /** From 1 to 12. */
  month: i32 = 0;
  day: i32 = 0;
  private epochMillis: i64 = 0;

  static UTC(
    year: i32,
    month: i32 = 0,
    day: i32 = 1,
    hour: i32 = 0,
    minute: i32 = 0,
    second: i32 = 0,
    millisecond: i32 = 0
  ): i64 {
    if (<u32>year < 100) year += 1900;
    return checked(millisFromDays(daysFromDate(year, month, day)) + millisFromTime(hour, minute, second, millisecond));
  }

  static now(): i64 {
    return <i64>host.now();
  }

  static parse(dateString: string): Date {
    return new Date(parseDate(dateString));
  }

  static fromString(dateString: string): Date {
    return new Date(parseDate(dateString));
  }

  constructor(epochMillis: i64) {
    this.moveTo(epochMillis);
  }

  private moveTo(millis: i64): void {
    this.epochMillis = checked(millis);
    // Counted in quarter days, a century is as long as 400 years are in days, and a year 1461.
    const quarters = 4 * (this.days + <i64>EPOCH_DAY) + 3;
    const centuries = floorDivide(quarters, DAYS_PER_400_YEARS);
    const inCentury = <i32>(quarters - centuries * <i64>DAYS_PER_400_YEARS) | 3;
    const sinceMarch = inCentury % 1461 / 4;
    const months = (5 * sinceMarch + 2) / 153;
    this.year = 100 * <i32>centuries + inCentury / 1461 + i32(months >= 10);
    this.month = months >= 10 ? months - 9 : months + 3;
    this.day = sinceMarch - (153 * months + 2) / 5 + 1;
  }

  private get days(): i64 {
    return floorDivide(this.epochMillis, MILLIS_PER_DAY);
  }

  private get millisOfDay(): i32 {
    return <i32>(this.epochMillis - this.days * <i64>MILLIS_PER_DAY);
  }

  private moveToDate(year: i32, month: i32, day: i32): void {
    this.moveTo(millisFromDays(daysFromDate(year, month, day)) + <i64>this.millisOfDay);
  }

  private changeField(from: i32, to: i32, unit: i32): void {
    this.moveTo(this.epochMillis + (<i64>to - <i64>from) * <i64>unit);
  }

  getTime(): i64 { return this.epochMillis; }
  getUTCFullYear(): i32 { return this.year; }
  getUTCMonth(): i32 { return this.month - 1; }
  getUTCDate(): i32 { return this.day; }
  getUTCDay(): i32 { return (<i32>this.days % 7 + 11) % 7; }
  getUTCHours(): i32 { return this.millisOfDay / MILLIS_PER_HOUR; }
  getUTCMinutes(): i32 { return this.millisOfDay / MILLIS_PER_MINUTE % 60; }
  getUTCSeconds(): i32 { return this.millisOfDay / MILLIS_PER_SECOND % 60; }
  getUTCMilliseconds(): i32 { return this.millisOfDay % MILLIS_PER_SECOND; }

  setTime(value: i64): i64 {
    this.moveTo(value);
    return value;
  }

  setUTCFullYear(value: i32): void { this.moveToDate(value, this.month - 1, this.day); }
  setUTCMonth(value: i32, day: i32 = this.day): void { this.moveToDate(this.year, value, day); }
  setUTCDate(value: i32): void { this.moveToDate(this.year, this.month - 1, value); }
  setUTCHours(value: i32): void { this.changeField(this.getUTCHours(), value, MILLIS_PER_HOUR); }
  setUTCMinutes(value: i32): void { this.changeField(this.getUTCMinutes(), value, MILLIS_PER_MINUTE); }
  setUTCSeconds(value: i32): void { this.changeField(this.getUTCSeconds(), value, MILLIS_PER_SECOND); }
  setUTCMilliseconds(value: i32): void { this.changeField(this.getUTCMilliseconds(), value, 1); }

  private get weekdayName(): string {
    return abbreviation("SunMonTueWedThuFriSat", this.getUTCDay());
  }

  private get monthName(): string {
    return abbreviation("JanFebMarAprMayJunJulAugSepOctNovDec", this.month - 1);
  }

  private get yearText(): string {
    return (this.year < 0 ? "-" : "") + padded(this.year, 4);
  }

  toISOString(): string {
    const year = <u32>this.year < 10000 ? padded(this.year, 4) : (this.year < 0 ? "-" : "+") + padded(this.year, 6);
    const millis = padded(this.getUTCMilliseconds(), 3);
    return `${year}-${padded(this.month)}-${padded(this.day)}T${this.toTimeString()}.${millis}Z`;
  }

  toUTCString(): string {
    return `${this.weekdayName}, ${padded(this.day)} ${this.monthName} ${this.yearText} ${this.toTimeString()} GMT`;
  }

  toDateString(): string {
    return `${this.weekdayName} ${this.monthName} ${padded(this.day)} ${this.yearText}`;
  }

  toTimeString(): string {
    return `${padded(this.getUTCHours())}:${padded(this.getUTCMinutes())}:${padded(this.getUTCSeconds())}`;
  }

  toString(): string {
    return this.toDateString() + " " + this.toTimeString();
  }
}
