import assert from "node:assert/strict";
import { doubleOf, singleOf } from "./harness.mjs";

/** AssemblyScript writes ".0" after a whole number. */
const withPoint = (text) => (/^-?[0-9a-z]+$/.test(text) && !/e[+-]/.test(text) ? `${text}.0` : text);

export function integerText(subject, random) {
  const check = (bits, radix) => {
    for (const width of [32, 64]) {
      const signed = BigInt.asIntN(width, bits);
      const value = width === 32 ? Number(signed) : signed;
      subject.check(`i${width}Text`, [value, radix], signed.toString(radix));
      subject.check(`u${width}Text`, [value, radix], BigInt.asUintN(width, bits).toString(radix));
    }
  };
  for (let power = 0n; power <= 64n; power++) {
    for (const bits of [2n ** power, 10n ** power]) [bits, bits - 1n, -bits].forEach((edge) => check(edge, 10));
  }
  random.repeat(3000, () => check(random.long() >> BigInt(random.between(0, 63)), random.pick([10, random.between(2, 36)])));
}

export function integerParsing(subject, random) {
  random.repeat(3000, () => {
    const radix = random.pick([10, random.between(2, 36)]);
    const zeros = BigInt(random.pick([0, 0, random.between(0, 1000)]));
    const value = ((random.long() >> BigInt(random.between(0, 63))) << zeros) * random.pick([1n, -1n]) + random.pick([0n, 1n]);
    const text = random.pick(["", " \n"]) + value.toString(radix) + random.pick(["", ".5", " 1", "_", "@", "{"]);
    const exact = [2, 4, 8, 10, 16, 32].includes(radix) || Math.abs(Number(value)) < 2 ** 58;
    if (exact) subject.check("readInteger", [text, radix], Number(value));
    subject.check("readI64", [text.toUpperCase(), radix], BigInt.asIntN(64, value));
  });
}

export function doubleText(subject, random) {
  const check = (value) => subject.check("f64Text", [value, 10], withPoint(String(value)));
  for (let exponent = 0n; exponent < 2048n; exponent++) {
    for (const offset of [-1n, 0n, 1n]) check(doubleOf((exponent << 52n) + offset));
  }
  for (let bits = 0n; bits < 200n; bits++) check(doubleOf(bits));
  random.repeat(10000, () => {
    check(doubleOf(random.long()));
    check(Math.round(random.fraction() * 10 ** random.between(0, 17)) / 10 ** random.between(0, 8));
    check(Number(`${random.word() >>> random.between(0, 31)}e${random.pick([random.between(-330, 300), random.between(-16, 22)])}`));
  });
  random.repeat(1000, () => {
    const [value, radix] = [(random.fraction() - 0.5) * 2 ** random.between(-30, 50), random.between(2, 36)];
    subject.check("f64Text", [value, radix], withPoint(value.toString(radix)));
  });
}

/** Node cannot print an f32, so this checks that the text reads back, that none is shorter, and that it is nearest. */
export function singleText(subject, random) {
  const check = (value) => {
    const text = subject.text("f32Text", [value]);
    assert.equal(Math.fround(Number(text)), value, text);
    const digits = text.replace(/e.*|\./g, "").replace(/^0+|0+$/g, "").length;
    if (digits > 1) assert.notEqual(Math.fround(Number(value.toPrecision(digits - 1))), value, text);
    const nearest = Number(value.toPrecision(digits));
    if (Math.fround(nearest) === value) assert(Math.abs(text - value) <= Math.abs(nearest - value) * 1.000001, text);
  };
  for (let exponent = 1; exponent < 255; exponent++) check(singleOf(exponent << 23));
  random.repeat(10000, () => check(singleOf(random.between(1, random.pick([1000, 0x7f7fffff, 0x7f7fffff])))));
}

/** The exact decimals just below, at and just above the point halfway from a float to the next. */
function aroundHalfway(bits, fractionBits, least) {
  const steps = bits >> fractionBits === 0n ? 0n : (bits >> fractionBits) - 1n;
  const odd = 2n * (bits - (steps << fractionBits)) + 1n;
  const exponent = least + steps - 1n;
  const [digits, power] = exponent < 0n ? [odd * 5n ** -exponent, exponent] : [odd << exponent, 0n];
  return [-1n, 0n, 1n].map((offset) => `${digits * 1000n + offset}e${power - 3n}`);
}

export function floatParsing(subject, random) {
  const check = (text) => subject.check("readF64", [text], parseFloat(text));
  for (const bits of [0n, 1n, 2n ** 52n - 1n, 0x7fefffffffffffffn]) aroundHalfway(bits, 52n, -1074n).forEach(check);
  random.repeat(3000, () => {
    check(String(doubleOf(random.long())));
    check(random.text([..."00123456789..e-+ x", "Infinity"], 8));
    check(`${random.text([..."0123456789"], 25)}.${random.text([..."0019"], 25)}e${random.between(-350, 320)}`);
  });
  random.repeat(500, () => {
    for (const text of aroundHalfway(random.long() % 0x7ff0000000000000n, 52n, -1074n)) {
      const [digits, power] = text.split("e");
      check(text);
      check(`0.0${digits.slice(0, random.between(16, 40))}e${Number(power) + digits.length + 1}`);
    }
    const bits = random.between(0, 0x7f7fffff);
    const expected = [bits, bits + (bits & 1), bits + 1].map(singleOf);
    aroundHalfway(BigInt(bits), 23n, -149n).forEach((text, side) => subject.check("readF32", [text], expected[side]));
  });
}
