// Fills a list, and empties it from the front;
#begin;
$size = _GetParamAsNum(INPRM0);
#include <collections>;
&queue.Create(List, "");
count($size) { &queue.Push(1); }
count($size) { &queue.Delete(0); }
#end;
