import { StringSink } from "as-string-sink/assembly";
import { digest } from "./_digest";
import { size } from "./_size";

export function run(n: i32): i32 {
  const sink = new StringSink();
  for (let i = 0; i < size(n, 60000); i++) {
    sink.write("x=");
    sink.writeNumber(i);
    sink.writeCodePoint(0x1f600);
    sink.writeNumber(<f64>i / 8);
    sink.writeLn();
  }
  return digest(sink.toString());
}
