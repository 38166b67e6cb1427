#begin Figures;
#class Square {
  #public property Width = 2;
  #public method Area() { #return &$this.Width * &$this.Width; }
  #public method Cost() { #return &$this.Area() * 2; }
}
#class Oblong : Square {
  #public property Height = 3;
  #public method Area() { #return &$this.Width * &$this.Height; }
}
#class Strip : Square {
  #public method Area() { #return &$this.Width + 1; }
}
&figures.Create(List, "");
$i = 0;
count(30) {
  &figures.Add($i, #class Square); $i++;
  &figures.Add($i, #class Oblong); $i++;
  &figures.Add($i, #class Strip); $i++;
}
$sum = 0;
count(_GetParamAsNum(INPRM0)) {
  $i = 0;
  for ($i, < 90, +1) { $sum = $sum + &figures.$i.Cost(); }
}
_WriteOut($sum #endl);
#end;
