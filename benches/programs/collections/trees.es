// Builds, walks and destroys many binary trees of nested objects while one large tree stays alive;
#begin Trees;
#include <collections>;
#class Node : List {
  #property Value = 0;
  #public method Node($depth, $value) {
    &forest.Made++;
    &$this.Value = $value;
    if ($depth > 0) {
      &$this.Push(#class Node(_num($depth - 1), _num($value + 1)));
      &$this.Push(#class Node(_num($depth - 1), _num($value + 2)));
    }
  }
  #public method Total() {
    $total = &$this.Value;
    for ($child in &$this) { $total = $total + &$child.Total(); }
    #return $total;
  }
}
#class Forest {
  #public property Made = 0;
}
&forest.Create(Forest, "");
&old.Create(Node, "15, 0");
$sum = 0;
$round = 0;
for ($round, < _GetParamAsNum(INPRM0), +1) {
  $depth = 4;
  for ($depth, <= 10, +2) {
    &tree.Create(Node, "$depth, $round");
    $sum = $sum + &tree.Total();
    &tree.Destroy();
  }
}
$kept = &old.Total();
&old.Destroy();
_WriteOut(_int(&forest.Made) " " $sum " " $kept #endl);
#end;
