import { FAILS, attempt } from "./harness.mjs";

const FEW = [..."aaab"];
const MIXED = [..."abzAZ@[`{09 \t\n\0\x7f\x80\xa0ßÿİΣσ\u0301.'\u07ff\u0800\u180e\u2028\u3000\ufeff\uffffﬃ𐐀𐐷😀\u{e0020}", "\ud800", "\udc00"];
const MOSTLY_ASCII = [...MIXED, ...Array(40).fill("Plain-Text")];
const sample = (random) => random.text(random.pick([FEW, MIXED, MOSTLY_ASCII]), random.pick([3, 12, 50]));

function position(random, text) {
  return random.between(0, 9) === 0 ? random.pick([-(2 ** 31), 2 ** 31 - 1]) : random.between(-text.length - 2, text.length + 2);
}

export function slicing(subject, random) {
  random.repeat(2000, () => {
    const text = sample(random);
    const [i, j] = [position(random, text), position(random, text)];
    for (const name of ["slice", "substr", "substring"]) subject.check(name, [text, i, j], text[name](i, j));
    for (const name of ["trim", "trimStart", "trimEnd"]) subject.check(name, [text], text[name]());
    subject.check("charAt", [text, i], text.charAt(i));
    subject.check("charCodeAt", [text, i], i >= 0 && i < text.length ? text.charCodeAt(i) : -1);
    subject.check("codePointAt", [text, i], text.codePointAt(i) ?? -1);
    if (j % 8 === 0) subject.check("at", [text, i], text.at(i) ?? FAILS);
  });
}

export function searching(subject, random) {
  random.repeat(3000, () => {
    const text = sample(random);
    const start = random.between(0, text.length);
    const needle = text.substr(start, random.pick([0, 1, 2, 3, 5, 20])) + random.pick(["", "", "b"]);
    const i = position(random, text);
    for (const name of ["indexOf", "lastIndexOf", "includes", "startsWith", "endsWith"]) {
      subject.check(name, [text, needle, i], text[name](needle, i));
    }
    const other = random.text(MIXED, 6);
    for (const name of ["replace", "replaceAll"]) subject.check(name, [text, needle, other], text[name](needle, other));
    const unit = random.pick([..."ab\0"]);
    const order = (unit > needle) - (unit < needle);
    const around = [needle.indexOf(unit), unit.indexOf(needle), +(unit === needle), order, unit.split(needle).length];
    subject.check("searchAroundUnit", [needle, unit.charCodeAt(0)], around.join());
    const limit = random.pick([-1, -1, 0, 1, 3]);
    subject.check("split", [text, needle, limit], text.split(needle, limit).join("|"));
    subject.check("pieces", [text, needle, limit], text.split(needle, limit).length);
  });
}

const relations = (a, b) => [a === b, a !== b, a < b, a <= b, a > b, a >= b].join();

export function combining(subject, random) {
  random.repeat(2000, () => {
    const [a, c] = [sample(random), sample(random)];
    const b = a.slice(0, random.between(0, 2 * a.length)) + random.text(MIXED, 1);
    const [at, unit] = [random.between(0, a.length), random.pick(MIXED)];
    const similar = a.slice(0, at) + unit + a.slice(at + unit.length);
    subject.check("compare", [a, similar], relations(a, similar));
    subject.check("concat", [a, b, c], a + b + `${c}${a}${b}` + `${a}-${b}${c}`);
    subject.check("compare", [a, b], relations(a, b));
    const count = random.between(-1, 60);
    for (const name of ["padStart", "padEnd"]) subject.check(name, [a, c, count], a[name](count, c));
    subject.check("repeat", [a, count], attempt(() => a.repeat(count)));
  });
}

export function caseMapping(subject, random) {
  const check = (text) => {
    for (const name of ["toLowerCase", "toUpperCase"]) subject.check(name, [text], text[name]());
  };
  // Every letter with case is in the first two planes.
  for (let first = 0; first < 0x20000; first += 256) {
    check(String.fromCodePoint(...Array.from({ length: 256 }, (_, offset) => first + offset)));
  }
  random.repeat(3000, () => {
    const near = String.fromCodePoint(random.between(0, random.pick([0x3000, 0x1ffff, 0x10ffff])));
    check(`${sample(random)} ${near}Σ a${near}Σ aΣ${near} aΣ${near}a`);
  });
}

export function encodings(subject, random) {
  const bytes = [..."\0a\x80\x8f\x90\x9f\xa0\xbf\xc0\xc2\xdf\xe0\xe1\xef\xf0\xf4\xf5\xff", "plain ASCII text"];
  random.repeat(3000, () => {
    const text = sample(random);
    subject.check("toUtf8", [text], new TextEncoder().encode(text).join());
    for (const name of ["throughWtf8", "throughUtf16"]) subject.check(name, [text], text);
    const encoded = random.text(bytes, 10);
    subject.check("fromUtf8", [encoded], Buffer.from(encoded, "latin1").toString());
  });
}

export function uris(subject, random) {
  const printable = Array.from({ length: 95 }, (_, offset) => String.fromCharCode(32 + offset));
  const escapes = ["%", "%4", "%41", "%23", "%2f", "%80", "%A0", "%bf", "%C0", "%C3", "%E0", "%ED", "%F0", "%F4", "%90", "é"];
  random.repeat(500, () => {
    const text = random.text([...printable, ...MIXED], 12);
    for (const code of [encodeURI, encodeURIComponent]) subject.check(`call_${code.name}`, [text], attempt(() => code(text)));
    for (const encoded of [encodeURIComponent(text.toWellFormed()), random.text(escapes, 4)]) {
      for (const code of [decodeURI, decodeURIComponent]) {
        subject.check(`call_${code.name}`, [encoded], attempt(() => code(encoded)));
      }
    }
  });
}
