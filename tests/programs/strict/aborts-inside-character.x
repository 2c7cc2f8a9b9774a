// aborts
"é".codePointAt(1);
