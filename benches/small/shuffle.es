#begin Shuffle;
$size = 10000;
&deck.Create(Deck, "");
$i = 0;
for ($i, < $size, +1) { $card = $size - 1 - $i; &deck.Add($i, $card); }
$at = 1;
$sum = 0;
count(_GetParamAsNum(INPRM0)) {
  $other = &deck.$at;
  $held = &deck.$other;
  &deck.$other = $other;
  &deck.$at = $held;
  $sum = $sum + $held;
  $at = $at + 7919;
  if ($at >= $size) { $at = $at - $size; }
}
_WriteOut($sum #endl);
#end;
