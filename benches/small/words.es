#begin Words;
&counts.Create(Map, "");
$seed = 1;
$distinct = 0;
count(_GetParamAsNum(INPRM0)) {
  $seed = $seed + 3571;
  if ($seed >= 5003) { $seed = $seed - 5003; }
  $word = word$seed;
  if (&counts.Have($word)) { &counts.$word++; } else { &counts.Add($word, 1); $distinct++; }
}
_WriteOut($distinct " " _int(&counts.word7) #endl);
#end;
