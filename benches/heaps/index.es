// Holds a map from texts to numbers;
#begin Index;
#include <collections>;
&index.Create(Map, "");
$i = 0;
for ($i, < _GetParamAsNum(INPRM0), +1) { &index.Set(word$i, $i); }
_WriteOut(&index.Get(word7) #endl);
#end;
