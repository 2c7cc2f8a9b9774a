import { FAILS } from "./harness.mjs";

const SETTERS = ["FullYear", "Month", "Date", "Hours", "Minutes", "Seconds", "Milliseconds"];
const asResult = (time) => (Number.isNaN(time) ? FAILS : BigInt(time));
const someTime = (random) => Math.floor((2 * random.fraction() - 1) * random.pick([4e12, 7e13, 8.64e15]));

export function dateText(subject, random) {
  random.repeat(3000, () => {
    const date = new Date(someTime(random));
    for (const name of ["toISOString", "toUTCString"]) subject.check(name, [BigInt(date.getTime())], date[name]());
    const text = date.toISOString().replace("Z", random.pick(["Z", "+05:30", "-08:00"]));
    for (const form of [text, text.replace(/T.*/, "T10:20Z")]) subject.check("parseDate", [form], asResult(Date.parse(form)));
  });
}

export function dateArithmetic(subject, random) {
  const field = () => random.between(-1, 1) * random.between(0, random.pick([12, 100, 3000, 300000]));
  random.repeat(3000, () => {
    const fields = SETTERS.map(field);
    subject.check("dateFromFields", fields, asResult(Date.UTC(...fields)));
    const [time, index, value] = [someTime(random), random.between(0, SETTERS.length - 1), field()];
    subject.check("setDateField", [BigInt(time), index, value], asResult(new Date(time)[`setUTC${SETTERS[index]}`](value)));
  });
}
