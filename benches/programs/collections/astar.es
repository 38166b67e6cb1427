// Finds cheapest paths across a walled grid with A* and a binary heap;
#begin AStar;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Array : List {
  #public method Array($size) {
    count ($size) { &$this.Push(0); }
  }
}
#class Heap {
  #property Keys = #class List;
  #property Items = #class List;
  #public method Size() { #return &$this.Keys.Size(); }
  #public method Clear() {
    &$this.Keys.Clear();
    &$this.Items.Clear();
  }
  #public method Push($key, $item) {
    $keys = &$this.Keys;
    $items = &$this.Items;
    $at = &$keys.Size();
    &$keys.Push($key);
    &$items.Push($item);
    while ($at > 0) {
      $parent = _floor(($at - 1) / 2);
      if (&$keys.$parent <= $key) { #break; }
      &$keys.$at = &$keys.$parent;
      &$items.$at = &$items.$parent;
      $at = $parent;
    }
    &$keys.$at = $key;
    &$items.$at = $item;
  }
  #public method Pop() {
    $keys = &$this.Keys;
    $items = &$this.Items;
    $top = &$items.First();
    $key = &$keys.Pop();
    $item = &$items.Pop();
    $size = &$keys.Size();
    if ($size == 0) { #return $top; }
    $at = 0;
    $child = 1;
    while ($child < $size) {
      if ($child + 1 < $size && &$keys.($child + 1) < &$keys.$child) { $child++; }
      if (&$keys.$child >= $key) { #break; }
      &$keys.$at = &$keys.$child;
      &$items.$at = &$items.$child;
      $at = $child;
      $child = $at * 2 + 1;
    }
    &$keys.$at = $key;
    &$items.$at = $item;
    #return $top;
  }
}
#class Finder {
  #public property Expanded = 0;
  #property Width = 0;
  #property Search = 0;
  #property GoalX = 0;
  #property GoalY = 0;
  #public method Finder($width) { &$this.Width = $width; }
  #method Reach($cell, $x, $y, $from) {
    if (&terrain.$cell > 0) {
      $cost = $from + &terrain.$cell;
      if (&seen.$cell == &$this.Search && $cost >= &best.$cell) { #return 0; }
      &seen.$cell = &$this.Search;
      &best.$cell = $cost;
      &open.Push($cost + _abs($x - &$this.GoalX) + _abs($y - &$this.GoalY), $cell);
    }
  }
  #public method Cost($startX, $startY, $goalX, $goalY) {
    $width = &$this.Width;
    &$this.Search++;
    &$this.GoalX = $goalX;
    &$this.GoalY = $goalY;
    $goal = $goalY * $width + $goalX;
    &open.Clear();
    &$this.Reach($startY * $width + $startX, $startX, $startY, 0);
    while (&open.Size() > 0) {
      $cell = &open.Pop();
      if ($cell == $goal) { #return &best.$cell; }
      if (&closed.$cell == &$this.Search) { #continue; }
      &closed.$cell = &$this.Search;
      &$this.Expanded++;
      $y = _floor($cell / $width);
      $x = $cell % $width;
      $cost = &best.$cell;
      &$this.Reach($cell - 1, $x - 1, $y, $cost);
      &$this.Reach($cell + 1, $x + 1, $y, $cost);
      &$this.Reach($cell - $width, $x, $y - 1, $cost);
      &$this.Reach($cell + $width, $x, $y + 1, $cost);
    }
    #return 0;
  }
}
$width = 80;
$inner = $width - 2;
$cells = $width * $width;
&random.Create(Random, "");
&terrain.Create(Array, $cells);
&best.Create(Array, $cells);
&seen.Create(Array, $cells);
&closed.Create(Array, $cells);
&open.Create(Heap, "");
&finder.Create(Finder, $width);
$y = 1;
for ($y, <= $inner, +1) {
  $x = 1;
  for ($x, <= $inner, +1) {
    if (&random.Below(100) >= 20) { &terrain.($y * $width + $x) = 1 + &random.Below(3); }
  }
}
$total = 0;
count (_GetParamAsNum(INPRM0)) {
  $startX = 1 + &random.Below($inner);
  $startY = 1 + &random.Below($inner);
  $goalX = 1 + &random.Below($inner);
  $goalY = 1 + &random.Below($inner);
  $total = $total + &finder.Cost($startX, $startY, $goalX, $goalY);
}
_WriteOut($total " " _int(&finder.Expanded) #endl);
#end;
