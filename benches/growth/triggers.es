// Defines many triggers;
#begin;
$size = _GetParamAsNum(INPRM0);
$x = -1;
$i = 0;
for ($i, < $size, +1) {
  $code = "#trigger $x == " $i " { }";
  _Run($code);
}
#end;
