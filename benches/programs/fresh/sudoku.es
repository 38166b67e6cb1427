// Makes sudoku puzzles from a solved grid and solves them by backtracking;
#begin Sudoku;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Flags : List {
  #public method Flags() {
    count (10) { &$this.Push(0); }
  }
}
#class Solver {
  #public property Guesses = 0;
  #public property Cells = #class List;
  #property Blanks = #class List;
  #property Rows = #class List;
  #property Columns = #class List;
  #property Boxes = #class List;
  #public method Load($puzzle) {
    count (9) {
      &$this.Rows.Push(#class Flags());
      &$this.Columns.Push(#class Flags());
      &$this.Boxes.Push(#class Flags());
    }
    $cell = 0;
    for ($cell, < 81, +1) {
      $digit = _substr($puzzle, $cell, 1);
      if (_IsStrNum($digit)) {
        &$this.Cells.Push($digit);
        &$this.Rows.(_floor($cell / 9)).$digit = 1;
        &$this.Columns.($cell % 9).$digit = 1;
        &$this.Boxes.(&$this.BoxOf($cell)).$digit = 1;
      } else {
        &$this.Cells.Push(0);
        &$this.Blanks.Push($cell);
      }
    }
  }
  #method BoxOf($cell) { #return _floor($cell / 27) * 3 + _floor($cell % 9 / 3); }
  #public method Solve($filled) {
    if ($filled == &$this.Blanks.Size()) { #return 1; }
    $cell = &$this.Blanks.$filled;
    $row = &$this.Rows.Get(_floor($cell / 9));
    $column = &$this.Columns.Get($cell % 9);
    $box = &$this.Boxes.Get(&$this.BoxOf($cell));
    $digit = 1;
    for ($digit, <= 9, +1) {
      if (&$row.$digit || &$column.$digit || &$box.$digit) { #continue; }
      &$this.Guesses++;
      &$this.Cells.$cell = $digit;
      &$row.$digit = 1;
      &$column.$digit = 1;
      &$box.$digit = 1;
      if (&$this.Solve($filled + 1)) { #return 1; }
      &$row.$digit = 0;
      &$column.$digit = 0;
      &$box.$digit = 0;
    }
    #return 0;
  }
}
&random.Create(Random, "");
$guesses = 0;
$checksum = 0;
count (_GetParamAsNum(INPRM0)) {
  $shift = &random.Below(9);
  $puzzle = "";
  $cell = 0;
  for ($cell, < 81, +1) {
    $y = _floor($cell / 9);
    if (&random.Below(100) < 52) {
      $puzzle = $puzzle ".";
    } else {
      $puzzle = $puzzle _num(1 + ($y * 3 + _floor($y / 3) + $cell + $shift) % 9);
    }
  }
  &solver.Create(Solver, "");
  &solver.Load($puzzle);
  if (!&solver.Solve(0)) { _throw("no solution: " $puzzle); }
  $guesses = $guesses + &solver.Guesses;
  for ($at, $digit in &solver.Cells) { $checksum = ($checksum * 31 + $digit) % 1000003; }
  &solver.Destroy();
}
_WriteOut($guesses " " $checksum #endl);
#end;
