// Digs a random maze, finds the way through it and draws both;
// Run it as: eli run examples/maze.es WIDTH HEIGHT;
#begin Maze;
#include <collections>;

#class Maze {
  #property Columns = 0;
  #property Rows = 0;
  // What is drawn on each square, row after row;
  #property Squares = #class List();
  // How far along that list each of the four neighbours lies;
  #property Ways = #class List();
  #public property Steps = 0;

  #public method Maze($width, $height) {
    $columns = 2 * $width + 1;
    &$this.Columns = $columns;
    &$this.Rows = 2 * $height + 1;
    count(&$this.Rows * $columns) { &$this.Squares.Push("██"); }
    &$this.Ways.Split("1 " $columns " -1 -" $columns, " ");
    &$this.Dig($columns + 1, &$this.Squares.Size() - $columns - 2);
  }

  // Digs on from a square, and returns 1 if the goal lies this way;
  #method Dig($at, $goal) {
    &$this.Squares.$at = "  ";
    $found = 0;
    $turn = _random(4);
    for ($turn, < $turn + 4, +1) {
      $way = &$this.Ways.($turn % 4);
      $door = $at + $way;
      if (&$this.IsEdge($door) || !_streq(&$this.Squares.($door + $way), "██")) { #continue; }
      &$this.Squares.$door = "  ";
      if (&$this.Dig($door + $way, $goal)) {
        &$this.Squares.$door = "··";
        &$this.Steps++;
        $found = 1;
      }
    }
    if (!$found && $at != $goal) { #return 0; }
    &$this.Squares.$at = "··";
    #return 1;
  }

  #method IsEdge($at) {
    $row = _int($at / &$this.Columns);
    $column = $at % &$this.Columns;
    if ($row == 0 || $row == &$this.Rows - 1 || $column == 0 || $column == &$this.Columns - 1) {
      #return 1;
    }
    #return 0;
  }

  #public method Draw() {
    for ($at, $square in &$this.Squares) {
      _WriteOut($square);
      if (($at + 1) % &$this.Columns == 0) { _WriteOut(#endl); }
    }
  }
}

$width = _int(_GetParamAsNum(INPRM0));
$height = _int(_GetParamAsNum(INPRM1));
if ($width < 1 || $height < 1) { _throw("give a width and a height, such as 18 6"); }

&maze.Create(Maze, "$width, $height");
&maze.Draw();
_WriteOut("The way out takes " _num(&maze.Steps) " steps." #endl);
#end;
