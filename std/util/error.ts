// The messages of the library's errors. Libraries import these names.

export const E_ALLOCATION_TOO_LARGE: string = "Allocation too large";
export const E_ALREADY_PINNED: string = "Object already pinned";
export const E_EMPTYARRAY: string = "Array is empty";
export const E_HOLEYARRAY: string = "Element type must be nullable if array is holey";
export const E_INDEXOUTOFRANGE: string = "Index out of range";
export const E_INVALIDCODEPOINT: string = "Invalid code point";
export const E_INVALIDDATE: string = "Invalid Date";
export const E_INVALIDLENGTH: string = "Invalid length";
export const E_INVALIDRADIX: string = "toString() radix argument must be between 2 and 36";
export const E_KEYNOTFOUND: string = "Key does not exist";
export const E_NOTIMPLEMENTED: string = "Not implemented";
export const E_NOT_PINNED: string = "Object is not pinned";
export const E_UNPAIRED_SURROGATE: string = "Unpaired surrogate";
export const E_URI_MALFORMED: string = "URI malformed";
export const E_VALUEOUTOFRANGE: string = "Value out of range";
