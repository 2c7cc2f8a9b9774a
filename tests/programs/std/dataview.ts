const bytes = new Uint8Array(12);
const view = new DataView(bytes.buffer, 2, 9);
assert(view.byteOffset == 2 && view.byteLength == 9 && view.buffer == bytes.buffer);

view.setUint64(1, 0x01020304050607f8);
assert(bytes.join(" ") == "0 0 0 1 2 3 4 5 6 7 248 0");
assert(view.getUint8(8) == 248 && view.getInt8(8) == -8);
assert(view.getUint16(7) == 0x07f8 && view.getUint16(7, true) == 0xf807 && view.getInt16(7, true) == -2041);
assert(view.getUint32(1) == 0x01020304 && view.getInt32(5, true) == <i32>0xf8070605);
assert(view.getInt64(1) == 0x01020304050607f8 && view.getUint64(1, true) == 0xf807060504030201);

view.setFloat32(0, 1.5);
assert(view.getUint32(0) == 0x3fc00000 && view.getFloat32(0) == 1.5);
view.setFloat64(1, -2, true);
assert(view.getUint8(8) == 0xc0 && view.getFloat64(1, true) == -2);

view.setInt16(0, -2);
view.setUint16(2, 0x0102, true);
view.setInt32(4, -3, true);
view.setInt8(8, -1);
assert(bytes.join(" ") == "0 0 255 254 2 1 253 255 255 255 255 0");
