// Appends to a text that it declares again each time;
#begin;
$size = _GetParamAsNum(INPRM0);
$text = sym;
count($size) { $text = sym $text abcde; }
#end;
