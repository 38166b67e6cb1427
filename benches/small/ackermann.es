#begin Ackermann;
#class Maths {
  #public method Ackermann($m, $n) {
    if ($m == 0) { #return $n + 1; }
    if ($n == 0) { #return &$this.Ackermann($m - 1, 1); }
    #return &$this.Ackermann($m - 1, &$this.Ackermann($m, $n - 1));
  }
}
&maths.Create(Maths, "");
$sum = 0;
count(_GetParamAsNum(INPRM0)) { $sum = $sum + &maths.Ackermann(3, 5); }
_WriteOut($sum #endl);
#end;
