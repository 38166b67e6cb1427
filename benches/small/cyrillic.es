#begin Cyrillic;
$text = "Сьогодні вранці мірошник привіз вісім мішків жита";
$found = 0;
$reversed = "";
count(_GetParamAsNum(INPRM0)) {
  $reversed = "";
  $at = 0;
  for ($at, < _strlen($text), +1) {
    $letter = _substr($text, $at, 1);
    if (_streq($letter, "і")) { $found++; }
    $reversed = $letter + $reversed;
  }
}
_WriteOut($found " " $reversed #endl);
#end;
