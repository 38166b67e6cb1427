#begin Churn;
#class Point {
  #property X = 0;
  #property Y = 0;
  #public method Point($x, $y) { &$this.X = $x; &$this.Y = $y; }
  #public method Length() { #return &$this.X + &$this.Y; }
}
$sum = 0;
$i = 0;
for ($i, < _GetParamAsNum(INPRM0), +1) {
  &point.Create(Point, "$i,2");
  $sum = $sum + &point.Length();
  &point.Destroy();
}
_WriteOut($sum #endl);
#end;
