// Asks an object of many properties for one that it lacks;
#begin;
$size = _GetParamAsNum(INPRM0);
&table.Create(Table, "");
$i = 0;
for ($i, < $size, +1) {
  &table.Add(value$i, 1);
  #protect { $x = &table.value; }
}
#end;
