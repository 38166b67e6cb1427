#begin Collatz;
$n = _GetParamAsNum(INPRM0);
$steps = 0;
$start = 1;
while ($start <= $n) {
  $x = $start - _int($start / 1000) * 1000 + 1;
  while ($x != 1) {
    $half = _int($x / 2);
    if ($half * 2 == $x) { $x = $half; } else { $x = 3 * $x + 1; }
    $steps++;
  }
  $start++;
}
_WriteOut($steps #endl);
#end;
