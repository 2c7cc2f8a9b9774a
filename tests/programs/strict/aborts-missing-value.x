// aborts
let absent: int? = nil;
absent!;
