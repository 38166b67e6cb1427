// Holds a list of numbers;
#begin Numbers;
#include <collections>;
&numbers.Create(List, "");
$i = 0;
for ($i, < _GetParamAsNum(INPRM0), +1) { &numbers.Push($i); }
_WriteOut(&numbers.Size() #endl);
#end;
