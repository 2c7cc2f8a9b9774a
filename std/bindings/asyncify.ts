// The imports that Binaryen's Asyncify transform resolves, when it is run on the finished module.

/** The memory that an unwound stack is saved in. */
@unmanaged export class StackDescriptor {
  stackPos: usize;
  stackEnd: usize;
}

@external("asyncify", "start_unwind")
export declare function start_unwind(data: StackDescriptor): void;
@external("asyncify", "stop_unwind")
export declare function stop_unwind(): void;
@external("asyncify", "start_rewind")
export declare function start_rewind(data: StackDescriptor): void;
@external("asyncify", "stop_rewind")
export declare function stop_rewind(): void;
