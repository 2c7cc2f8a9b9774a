/** An entry of the table at `__rtti_base`. */
@unmanaged export class Typeinfo {
  flags: TypeinfoFlags;
}

/** What kind of collection a class is, and what it holds. `ALIGN_n` stands for elements of `1 << n` bytes. */
export const enum TypeinfoFlags {
  NONE = 0,
  ARRAYBUFFERVIEW = 1 << 0,
  ARRAY = 1 << 1,
  STATICARRAY = 1 << 2,
  SET = 1 << 3,
  MAP = 1 << 4,
  POINTERFREE = 1 << 5,
  VALUE_ALIGN_0 = 1 << 6,
  VALUE_ALIGN_1 = 1 << 7,
  VALUE_ALIGN_2 = 1 << 8,
  VALUE_ALIGN_3 = 1 << 9,
  VALUE_ALIGN_4 = 1 << 10,
  VALUE_SIGNED = 1 << 11,
  VALUE_FLOAT = 1 << 12,
  VALUE_NULLABLE = 1 << 13,
  VALUE_MANAGED = 1 << 14,
  KEY_ALIGN_0 = 1 << 15,
  KEY_ALIGN_1 = 1 << 16,
  KEY_ALIGN_2 = 1 << 17,
  KEY_ALIGN_3 = 1 << 18,
  KEY_ALIGN_4 = 1 << 19,
  KEY_SIGNED = 1 << 20,
  KEY_FLOAT = 1 << 21,
  KEY_NULLABLE = 1 << 22,
  KEY_MANAGED = 1 << 23
}
