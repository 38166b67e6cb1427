// Spreads an illness among people who walk about a town, finding neighbours by city block;
#begin Epidemic;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Person {
  #public property X = 0;
  #public property Y = 0;
  #public property State = healthy;
  #property Days = 0;
  #public method Person() {
    &$this.X = &random.Below(200);
    &$this.Y = &random.Below(200);
  }
  #public method Become($state, $days) {
    &$this.State = $state;
    &$this.Days = $days;
  }
  #public method Live() {
    &$this.X = (&$this.X + &random.Below(9) - 4) % 200;
    &$this.Y = (&$this.Y + &random.Below(9) - 4) % 200;
    if (&$this.Days == 0) { #return 0; }
    &$this.Days--;
    if (&$this.Days > 0) { #return 0; }
    $state = &$this.State;
    select ($state) {
      when exposed then { &$this.Become(ill, 6 + &random.Below(8)); }
      when ill then { &$this.Become(immune, 20 + &random.Below(30)); }
      when immune then { &$this.Become(healthy, 0); }
    }
  }
  #public method Block() { #return _floor(&$this.X / 10) ":" _floor(&$this.Y / 10); }
  #public method Distance($other) {
    $dx = &$this.X - &$other.X;
    $dy = &$this.Y - &$other.Y;
    #return _sqrt($dx * $dx + $dy * $dy);
  }
}
&random.Create(Random, "");
&people.Create(List, "");
count (1500) { &people.Push(#class Person()); }
&blocks.Create(Map, "");
&sick.Create(List, "");
$cases = 0;
$peak = 0;
count (_GetParamAsNum(INPRM0)) {
  &people.Get(&random.Below(1500)).Become(ill, 10);
  &blocks.Clear();
  &sick.Clear();
  for ($person in &people) {
    &$person.Live();
    $block = &$person.Block();
    if (!&blocks.Has($block)) { &blocks.Set($block, #class List); }
    &blocks.Get($block).Push($person);
    if (_streq(&$person.State, ill)) { &sick.Push($person); }
  }
  $peak = _max($peak, &sick.Size());
  for ($person in &sick) {
    $neighbours = &blocks.Get(&$person.Block());
    for ($other in &$neighbours) {
      if (_streq(&$other.State, healthy) && &$person.Distance($other) <= 5 && &random.Below(100) < 30) {
        &$other.Become(exposed, 2 + &random.Below(4));
        $cases++;
      }
    }
  }
}
_WriteOut($cases " " $peak " " &sick.Size() #endl);
#end;
