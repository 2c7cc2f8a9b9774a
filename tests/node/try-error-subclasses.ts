class HttpError extends Error {
  status: i32;
  constructor(status: i32, message: string) {
    super(message);
    this.name = "HttpError";
    this.status = status;
  }
}
class NotFound extends HttpError {
  constructor(path: string) { super(404, "no " + path); }
}
function fail(kind: i32): void {
  if (kind == 0) throw new NotFound("/a");
  if (kind == 1) throw new HttpError(500, "broken");
  if (kind == 2) throw new TypeError("bad type");
  throw new Error("plain");
}
for (let kind = 0; kind < 4; kind++) {
  try {
    fail(kind);
  } catch (error) {
    if (error instanceof NotFound) console.log(`missing ${error.status} ${error.message}`);
    else if (error instanceof HttpError) console.log(`${error.status} ${error.toString()}`);
    else if (error instanceof Error) console.log(`${error.name}: ${error.message}`);
  }
}
