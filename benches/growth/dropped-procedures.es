// Defines many procedures, and drops them;
#begin;
$size = _GetParamAsNum(INPRM0);
$i = 0;
for ($i, < $size, +1) {
  $code = "#procedure P" $i "() { }";
  _Run($code);
}
$i = 0;
for ($i, < $size, +1) {
  $code = "#drop procedure P" $i ";";
  _Run($code);
}
#end;
