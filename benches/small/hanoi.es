#begin Hanoi;
#procedure Move($discs, $from, $to, $spare) {
  if ($discs > 0) {
    :Move($discs - 1, $from, $spare, $to);
    &tally.Sum = ++$to;
    :Move($discs - 1, $spare, $to, $from);
  }
}
&tally.Create(Tally, "");
&tally.Add(Sum, 0);
count(_GetParamAsNum(INPRM0)) { :Move(16, 1, 3, 2); }
_WriteOut(_int(&tally.Sum) #endl);
#end;
