// Runs an arena where knights, archers and trolls seek, chase, fight, flee, die and are replaced;
#begin Arena;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    $s = &$this.Seed * 16807;
    $s = $s - _int($s / 2147483647) * 2147483647;
    if ($s < 0) { $s = $s + 2147483647; }
    &$this.Seed = $s;
    #return $s - _int($s / $n) * $n;
  }
}
#class Unit {
  #public property Health = 60;
  #public property Reach = 1;
  #public property X = 0;
  #public property State = seek;
  #public property Target = "";
  #public method Damage() { #return 4 + &random.Below(6); }
  #public method Hurt($damage) { &$this.Health = &$this.Health - $damage; }
  #public method Rest() { &$this.Health = &$this.Health + 3; }
  #public method Fight($foe) {
    $gap = &$foe.X - &$this.X;
    if ($gap > &$this.Reach) {
      &$this.X = &$this.X + 2;
    } else if ($gap < -&$this.Reach) {
      &$this.X = &$this.X - 2;
    } else {
      &$foe.Hurt(&$this.Damage());
    }
    if (&$this.Health < 15) { &$this.State = flee; }
  }
  #public method Act() {
    $state = &$this.State;
    select ($state) {
      when seek then {
        $slot = &random.Below(60);
        &$this.Target = &slots.$slot;
        if (!_streq(&$this.Target, $this)) { &$this.State = fight; }
      }
      when fight then {
        $foe = &$this.Target;
        if (&$foe.Exist()) { &$this.Fight($foe); } else { &$this.State = seek; }
      }
      when flee then {
        &$this.X = &$this.X + &random.Below(7) - 3;
        &$this.Rest();
        if (&$this.Health >= 30) { &$this.State = seek; }
      }
    }
  }
}
#class Knight : Unit {
  #property Armour = 3;
  #public method Hurt($damage) {
    if ($damage > &$this.Armour) { &$this.Health = &$this.Health - $damage + &$this.Armour; }
  }
}
#class Quiver {
  #public property Arrows = 8;
}
#class Archer : Unit {
  #property Quiver = #class Quiver;
  #public method Archer() { &$this.Reach = 12; }
  #public method Damage() {
    if (&$this.Quiver.Arrows == 0) { #return 2; }
    &$this.Quiver.Arrows--;
    #return 6 + &random.Below(10);
  }
}
#class Troll : Unit {
  #public method Troll() { &$this.Health = 90; }
  #public method Rest() { &$this.Health = &$this.Health + 8; }
}
#procedure Spawn($slot) {
  &score.Spawned++;
  $unit = unit _int(&score.Spawned);
  select (&random.Below(3)) {
    when 0 then { &$unit.Create(Knight, ""); }
    when 1 then { &$unit.Create(Archer, ""); }
    when 2 then { &$unit.Create(Troll, ""); }
  }
  &$unit.X = &random.Below(40);
  &slots.$slot = $unit;
}
&random.Create(Random, "");
&slots.Create(Slots, "");
&score.Create(Score, "");
&score.Add(Spawned, 0);
$slot = 0;
for ($slot, < 60, +1) {
  &slots.Add($slot, "");
  :Spawn($slot);
}
$health = 0;
count (_GetParamAsNum(INPRM0)) {
  $slot = 0;
  for ($slot, < 60, +1) {
    $unit = &slots.$slot;
    if (&$unit.Health > 0) {
      &$unit.Act();
      $health = $health + &$unit.Health;
    } else {
      &$unit.Destroy();
      :Spawn($slot);
    }
  }
}
_WriteOut(_int(&score.Spawned) " " $health #endl);
#end;
