// Text: writing records as comma-separated lines, and parsing them back.
import { mix, Random } from "./_random";

const CITIES: string[] = ["Lisbon", "Nairobi", "Osaka", "Quito", "Tallinn", "Wellington"];

class Reading {
  constructor(public id: i32, public city: string, public temperature: f64) {}

  static parse(line: string): Reading {
    const fields = line.split(",");
    return new Reading(i32.parse(fields[0]), fields[1].trim(), parseFloat(fields[2]));
  }

  toString(): string {
    return this.id.toString() + "," + this.city.padEnd(12) + "," + this.temperature.toString();
  }
}

export function run(n: i32): i32 {
  const random = new Random(19);
  let checksum = 0;
  for (let round = 0; round < n * 6; round++) {
    const lines: string[] = [];
    for (let i = 0; i < 5000; i++) {
      const city = CITIES[random.below(CITIES.length)];
      lines.push(new Reading(random.below(1000000), city, <f64>(random.below(400) - 100) / 8).toString());
    }
    const rows = lines.join("\n").split("\n");
    for (let i = 0; i < rows.length; i++) {
      if (rows[i].includes("Quito")) continue;
      const reading = Reading.parse(rows[i]);
      checksum = mix(checksum, reading.id + CITIES.indexOf(reading.city) + <i32>Math.round(reading.temperature * 8));
    }
  }
  return checksum;
}
