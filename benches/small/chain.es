#begin Chain;
$head = none;
$i = 0;
for ($i, < _GetParamAsNum(INPRM0), +1) {
  $link = link$i;
  &$link.Create(Link, "");
  &$link.Add(Value, $i);
  &$link.Add(Next, $head);
  $head = $link;
}
$sum = 0;
count(10) {
  $link = $head;
  while (!_streq($link, none)) { $sum = $sum + &$link.Value; $link = &$link.Next; }
}
_WriteOut($sum #endl);
#end;
