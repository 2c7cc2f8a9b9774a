// Names that portable TypeScript uses.

export type ReadonlyArray<T> = Array<T>;
