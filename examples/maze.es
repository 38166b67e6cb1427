// Digs a random maze, finds the way through it and draws both;
// Run it as: eli run examples/maze.es WIDTH HEIGHT;
#begin Maze;

#class Maze {
  #property Columns = 0;
  #property Rows = 0;
  #public property Steps = 0;

  // The grid is solid but for the squares that are properties, each named by its number;
  #public method Maze($width, $height) {
    &$this.Columns = 2 * $width + 1;
    &$this.Rows = 2 * $height + 1;
    $start = &$this.Columns + 1;
    $goal = (&$this.Rows - 1) * &$this.Columns - 2;
    &$this.Dig($start, $goal);
  }

  // Digs on from a square, and returns 1 if the goal lies this way;
  #method Dig($at, $goal) {
    &$this.Add($at, "  ");
    $found = 0;
    if ($at == $goal) { $found = 1; }
    $turn = _random(4);
    count(4) {
      select ($turn) {
        when 0 then { $way = 1; }
        when 1 then { $way = &$this.Columns; }
        when 2 then { $way = -1; }
        when 3 then { $way = -&$this.Columns; $turn = -1; }
      }
      $turn++;
      $door = $at + $way;
      $next = $door + $way;
      if (&$this.IsSolidRoom($door, $next)) {
        &$this.Add($door, "  ");
        if (&$this.Dig($next, $goal)) {
          &$this.$door = "··";
          &$this.Steps++;
          $found = 1;
        }
      }
    }
    if ($found) { &$this.$at = "··"; }
    #return $found;
  }

  #method IsSolidRoom($door, $room) {
    $row = _int($door / &$this.Columns);
    $column = $door - $row * &$this.Columns;
    if ($row * $column * (&$this.Rows - 1 - $row) * (&$this.Columns - 1 - $column) == 0) {
      #return 0;
    }
    #return 1 - &$this.Have($room);
  }

  #public method Draw() {
    $at = 0;
    count(&$this.Rows) {
      count(&$this.Columns) {
        if (&$this.Have($at)) { _WriteOut(&$this.$at); } else { _WriteOut("██"); }
        $at++;
      }
      _WriteOut(#endl);
    }
  }
}

$width = _GetParamAsNum(INPRM0);
$height = _GetParamAsNum(INPRM1);
if ($width * $height < 1) { _throw("give a width and a height, such as 18 6"); }

&maze.Create(Maze, "$width, $height");
&maze.Draw();
_WriteOut("The way out takes " _int(&maze.Steps) " steps." #endl);
#end;
