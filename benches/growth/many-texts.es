// Runs many different texts in turn;
#begin;
$size = _GetParamAsNum(INPRM0);
$sum = 0;
count(100) {
  $i = 0;
  for ($i, < $size, +1) {
    $code = "$sum = $sum + " $i ";";
    _Run($code);
  }
}
#end;
