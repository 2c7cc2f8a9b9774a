// aborts
__pin(__new(<usize>-8, idof<ArrayBuffer>()));
