// Assembles a program that sums greatest common divisors and runs it on a stack machine;
#begin StackMachine;
#class Instruction {
  #public property Op = "";
  #public property Argument = "";
}
#class Cells { }
#class Machine {
  #property Top = 0;
  #property Stack = #class Cells;
  #public property Next = 0;
  #public property Steps = 0;
  #public method Push($value) {
    &$this.Top++;
    $top = &$this.Top;
    if (&$this.Stack.Have($top)) { &$this.Stack.$top = $value; } else { &$this.Stack.Add($top, $value); }
  }
  #public method Pop() {
    $top = &$this.Top;
    &$this.Top--;
    #return &$this.Stack.$top;
  }
  #public method Run() {
    while (&$this.Next >= 0) {
      $at = &$this.Next;
      &$this.Next++;
      &$this.Steps++;
      $op = &code.$at.Op;
      $argument = sym;
      $argument = &code.$at.Argument;
      select ($op) {
        when push then { &$this.Push($argument); }
        when load then { &$this.Push(&memory.$argument); }
        when store then { &memory.$argument = &$this.Pop(); }
        when call then { &$this.Execute($argument); }
        when jump then { &$this.Next = &labels.$argument; }
        when unless then { if (&$this.Pop() == 0) { &$this.Next = &labels.$argument; } }
        when halt then { &$this.Next = -1; }
      }
    }
    #return &$this.Pop();
  }
}
#procedure Assemble($source) {
  $size = 0;
  $op = "";
  $word = "";
  $c = "";
  $at = 0;
  for ($at, < _strlen($source), +1) {
    $c = _substr($source, $at, 1);
    if (_streq($c, ":")) {
      &labels.Add($word, $size);
      $word = "";
    } else if (_streq($c, "=")) {
      $op = $word;
      $word = "";
    } else if (_streq($c, " ")) {
      &code.Add($size, #class Instruction);
      &code.$size.Op = $op;
      &code.$size.Argument = $word;
      if (_streq($op, store)) {
        if (!&memory.Have($word)) { &memory.Add($word, 0); }
      }
      $size++;
      $word = "";
    } else {
      $word = $word + $c;
    }
  }
}
&code.Create(Table, "");
&labels.Create(Table, "");
&memory.Create(Table, "");
&machine.Create(Machine, "");
#make $add { &$this.Push(&$this.Pop() + &$this.Pop()); }
#make $subtract {
  $b = &$this.Pop();
  &$this.Push(&$this.Pop() - $b);
}
#make $remainder {
  $b = &$this.Pop();
  $a = &$this.Pop();
  &$this.Push($a - _int($a / $b) * $b);
}
&machine.Add(add, $add);
&machine.Add(subtract, $subtract);
&machine.Add(remainder, $remainder);
:Assemble("store=n push=0 store=sum "
  "outer:load=n unless=done load=n store=a push=360 store=b "
  "inner:load=b unless=found load=a load=b call=remainder load=b store=a store=b jump=inner "
  "found:load=sum load=a call=add store=sum load=n push=1 call=subtract store=n jump=outer "
  "done:load=sum halt= ");
&machine.Push(_GetParamAsNum(INPRM0));
$sum = &machine.Run();
_WriteOut($sum " " _int(&machine.Steps) #endl);
#end;
