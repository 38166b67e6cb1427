#begin Rules;
// host: _health(sym who);

// Definitions outlive a run, so a reload first drops the old ones;
if (&rules.Exist()) { #drop class Rules; }

#class Rules {
  #public method Damage($attacker, $defender) {
    $damage = 4;
    select ($attacker) {
      when knight then { $damage = 6; }
    }
    // The cornered fight harder;
    if (_health($attacker) * 2 < _health($defender)) { $damage = *2; }
    #return $damage;
  }
}

if (&rules.Exist()) { &rules.Destroy(); }
&rules.Create(Rules, "");
#end;
