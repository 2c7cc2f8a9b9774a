// The Gregorian calendar, counted in days from 1970. Inside, years start in March, which puts the leap day
// last and makes the months repeat every five (153 days).

export const MILLIS_PER_SECOND: i32 = 1000;
export const MILLIS_PER_MINUTE: i32 = 60 * MILLIS_PER_SECOND;
export const MILLIS_PER_HOUR: i32 = 60 * MILLIS_PER_MINUTE;
export const MILLIS_PER_DAY: i32 = 24 * MILLIS_PER_HOUR;

export const DAYS_PER_400_YEARS: i32 = 146097;
/** The days from 1 March of the year 0 to 1 January 1970. */
export const EPOCH_DAY: i32 = 719468;

/** Division that rounds down, by a positive divisor. */
@inline export function floorDivide(value: i64, divisor: i32): i64 {
  return (value < 0 ? value - <i64>(divisor - 1) : value) / <i64>divisor;
}

/** `month` counts from 0. It and `day` may overflow into the next larger unit. */
export function daysFromDate(year: i32, month: i32, day: i32): i64 {
  const months = <i64>year * 12 + <i64>month - 2;
  const years = floorDivide(months, 12);
  const leapDays = (years >> 2) - floorDivide(years, 100) + floorDivide(years, 400);
  return years * 365 + leapDays + ((months - years * 12) * 153 + 2) / 5 + <i64>day - 1 - <i64>EPOCH_DAY;
}

export function millisFromTime(hour: i32, minute: i32, second: i32, millisecond: i32): i64 {
  return ((<i64>hour * 60 + <i64>minute) * 60 + <i64>second) * 1000 + <i64>millisecond;
}

/** Days far outside the range of dates stay outside it, rather than wrapping around. */
export function millisFromDays(days: i64): i64 {
  return min<i64>(max<i64>(days, -10000000000), 10000000000) * <i64>MILLIS_PER_DAY;
}
