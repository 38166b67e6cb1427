// Multiplies two square matrices that are lists of lists;
#begin Matrices;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Matrix : List {
  #public method Matrix($size) {
    count ($size) {
      &$this.Push(#class List);
      $row = &$this.Last();
      count ($size) { &$row.Push(0); }
    }
  }
  #public method Fill() {
    for ($row in &$this) {
      $j = 0;
      for ($j, < &$row.Size(), +1) { &$row.$j = &random.Below(19) - 9; }
    }
  }
  #public method SetProduct($a, $b) {
    $size = &$this.Size();
    for ($i, $out in &$this) {
      $left = &$a.$i;
      $j = 0;
      for ($j, < $size, +1) {
        $sum = 0;
        for ($k, $factor in &$left) { $sum = $sum + $factor * &$b.$k.$j; }
        &$out.$j = $sum;
      }
    }
  }
  #public method Checksum() {
    $sum = 0;
    for ($i, $row in &$this) {
      for ($j, $value in &$row) { $sum = $sum + $value * ($i + 1 + 2 * ($j + 1)); }
    }
    #return $sum;
  }
}
$size = _GetParamAsNum(INPRM0);
&random.Create(Random, "");
&first.Create(Matrix, $size);
&second.Create(Matrix, $size);
&product.Create(Matrix, $size);
&first.Fill();
&second.Fill();
&product.SetProduct(first, second);
_WriteOut(&product.Checksum() #endl);
#end;
