#begin Sparse;
&visits.Create(Map, "");
$at = 1;
$distinct = 0;
count(_GetParamAsNum(INPRM0)) {
  $at = $at + 7919;
  if ($at >= 20011) { $at = $at - 20011; }
  if (&visits.Have($at)) { &visits.$at++; } else { &visits.Add($at, 1); $distinct++; }
}
_WriteOut($distinct " " _int(&visits.7) #endl);
#end;
