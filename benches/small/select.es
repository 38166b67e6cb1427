#begin Select;
$light = red;
$phase = 0;
$waited = 0;
count(_GetParamAsNum(INPRM0)) {
  $next = $light;
  select ($light) {
    when red then { $next = green; $waited = ++3; }
    when green then { $next = amber; }
    when amber then { $next = red; $waited++; }
  }
  $light = $next;
  select ($phase) {
    when 0 then { $waited++; }
    when 1 then { $waited = ++2; }
    when 2 then { $waited--; }
    when 3 then { $phase = -1; }
    $phase++;
  }
}
_WriteOut($waited #endl);
#end;
