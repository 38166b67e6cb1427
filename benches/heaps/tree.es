// Holds a binary tree of named objects;
#begin Tree;
#class Node {
  #public property Value = 0;
  #public property Left = "";
  #public property Right = "";
}
#class Forest {
  #public property Made = 0;
  #public method Grow($size) {
    if ($size == 0) { #return ""; }
    &$this.Made++;
    $id = &$this.Made;
    $node = node$id;
    &$node.Create(Node, "");
    &$node.Value = $id;
    $half = _int(($size - 1) / 2);
    &$node.Left = &$this.Grow($half);
    &$node.Right = &$this.Grow($size - 1 - $half);
    #return $node;
  }
}
&forest.Create(Forest, "");
$root = &forest.Grow(_GetParamAsNum(INPRM0));
_WriteOut(_int(&forest.Made) " " _int(&$root.Value) #endl);
#end;
