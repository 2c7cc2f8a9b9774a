// aborts
__pin(__pin(__new(8, idof<ArrayBuffer>())));
