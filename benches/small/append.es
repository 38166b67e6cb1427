#begin Append;
$n = _GetParamAsNum(INPRM0);
$report = "";
$i = 0;
for ($i, < $n, +1) { $report = $report + "row " + $i + ", "; }
_WriteOut(_strlen($report) #endl);
#end;
