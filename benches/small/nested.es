#begin Nested;
#class Vector {
  #public property X = 0;
  #public property Y = 0;
  #public method Vector($x, $y) { &$this.X = $x; &$this.Y = $y; }
  #public method Move($by) { &$this.X = ++&$by.X; &$this.Y = ++&$by.Y; }
}
#class Body {
  #public property Place = #class Vector(0, 0);
  #public property Speed = #class Vector(3, 1);
}
&body.Create(Body, "");
count(_GetParamAsNum(INPRM0)) {
  &body.Place.Move(&body.Speed);
  if (&body.Place.X > 1000) { &body.Place.X = 0; &body.Speed.Y = 3 - &body.Speed.Y; }
}
_WriteOut(_int(&body.Place.Y) #endl);
#end;
