#begin Lexer;
$text = "say 'good morning' to  the 'old king' and go";
$words = 0;
$quotes = 0;
count(_GetParamAsNum(INPRM0)) {
  $state = between;
  $at = 0;
  for ($at, < _strlen($text), +1) {
    $c = _substr($text, $at, 1);
    if (_streq($state, quoted)) {
      if (_streq($c, "'")) { $state = between; $quotes++; }
    } else if (_streq($c, "'")) {
      $state = quoted;
    } else if (_streq($c, " ")) {
      $state = between;
    } else if (_streq($state, between)) {
      $state = word;
      $words++;
    }
  }
}
_WriteOut($words " " $quotes #endl);
#end;
