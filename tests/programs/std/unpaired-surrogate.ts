// aborts
String.UTF8.encode("a\ud800", false, String.UTF8.ErrorMode.ERROR);
