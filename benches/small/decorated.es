#begin Decorated;
?square = $x * $x + $y * $y;
?outside = ?square > 10000;
$x = 0;
$y = 0;
$total = 0;
$alarms = 0;
#trigger $total > 1000 { $alarms++; $total = 0; }
count(_GetParamAsNum(INPRM0)) {
  $x = $x + 3;
  $y = $y + 1;
  if (?outside) { $x = 0; $y = 0; }
  $total = $total + ?square;
}
_WriteOut($alarms " " $x #endl);
#end;
