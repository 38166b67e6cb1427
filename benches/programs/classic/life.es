// Plays the game of life on a wrapped board whose rows are objects named after it;
#begin Life;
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
?side = 48;
#procedure MakeBoard($board) {
  $y = 0;
  for ($y, < ?side, +1) {
    &$board$y.Create(Row, "");
    $x = 0;
    for ($x, < ?side, +1) { &$board$y.Add($x, 0); }
  }
}
#procedure Sprinkle($board, $cells) {
  count ($cells) {
    $x = &random.Below(?side);
    $y = &random.Below(?side);
    &$board$y.$x = 1;
  }
}
#class Game {
  #public property Board = even;
  #property Spare = odd;
  #public property Births = 0;
  #method Alive($x, $y) {
    if ($x < 0) { $x = ?side - 1; } else if ($x == ?side) { $x = 0; }
    if ($y < 0) { $y = ?side - 1; } else if ($y == ?side) { $y = 0; }
    $board = &$this.Board;
    #return &$board$y.$x;
  }
  #method Neighbours($x, $y) {
    $around = -&$this.Alive($x, $y);
    $dy = -1;
    for ($dy, <= 1, +1) {
      $dx = -1;
      for ($dx, <= 1, +1) { $around = $around + &$this.Alive($x + $dx, $y + $dy); }
    }
    #return $around;
  }
  #public method Step() {
    $old = &$this.Board;
    $new = &$this.Spare;
    $population = 0;
    $y = 0;
    for ($y, < ?side, +1) {
      $x = 0;
      for ($x, < ?side, +1) {
        $alive = 0;
        select (&$this.Neighbours($x, $y)) {
          when 2 then { $alive = &$old$y.$x; }
          when 3 then {
            $alive = 1;
            if (!&$old$y.$x) { &$this.Births++; }
          }
        }
        &$new$y.$x = $alive;
        $population = $population + $alive;
      }
    }
    &$this.Board = $new;
    &$this.Spare = $old;
    #return $population;
  }
}
&random.Create(Random, "");
&game.Create(Game, "");
:MakeBoard(even);
:MakeBoard(odd);
$population = 0;
$total = 0;
count (_GetParamAsNum(INPRM0)) {
  if ($population < 150) { :Sprinkle(&game.Board, 800); }
  $population = &game.Step();
  $total = $total + $population;
}
_WriteOut($population " " $total " " _int(&game.Births) #endl);
#end;
