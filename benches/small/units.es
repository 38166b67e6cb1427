#begin Units;
#class Unit {
  #public property Steps = 0;
  #public property State = idle;
}
$i = 0;
for ($i, < 100, +1) { &unit$i.Create(Unit, ""); }
count(_GetParamAsNum(INPRM0)) {
  $i = 0;
  for ($i, < 100, +1) {
    if (_streq(&unit$i.State, idle)) { &unit$i.State = walking; } else { &unit$i.State = idle; &unit$i.Steps++; }
  }
}
_WriteOut(_int(&unit7.Steps) #endl);
#end;
