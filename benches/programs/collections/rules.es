// Prices a stream of orders with 400 rules that are kept as texts in a list and run on demand;
#begin Rules;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class RuleBook : List {
  #public method Price($first, $quantity, $unit, $region, $years) {
    $price = $quantity * $unit;
    $shipping = 500;
    $points = 0;
    $at = $first;
    count (8) {
      $rule = &$this.$at;
      if (!_Run($rule)) { _throw("a rule failed: " $rule); }
      $at = ($at + 37) % &$this.Size();
    }
    &ledger.Points = &ledger.Points + $points;
    #return $price + $shipping;
  }
}
#class Ledger {
  #public property Points = 0;
}
&random.Create(Random, "");
&book.Create(RuleBook, "");
&ledger.Create(Ledger, "");
$k = 1;
for ($k, <= 80, +1) {
  $least = 1 + &random.Below(20);
  $zone = &random.Below(6);
  $limit = 1000 + $k * 150;
  $percent = 85 + &random.Below(15);
  &book.Push("if ($quantity >= " $least ") { $price = $price - $quantity * " $k "; }");
  &book.Push("if ($region == " $zone ") { $shipping = $shipping + " $k " * $quantity; }");
  &book.Push("if ($price > " $limit ") { $price = _floor($price * " $percent " / 100); }");
  &book.Push("if ($years > " $zone ") { $points = $points + " $k "; } else { $price = $price + " $least "; }");
  &book.Push("if ($price > " $limit " && $region != " $zone ") { $shipping = 0; $points++; }");
}
$revenue = 0;
count (_GetParamAsNum(INPRM0)) {
  $product = &random.Below(400);
  $quantity = 1 + &random.Below(24);
  $region = &random.Below(6);
  $years = &random.Below(10);
  $revenue = $revenue + &book.Price($product, $quantity, 700 + $product, $region, $years);
}
_WriteOut($revenue " " _int(&ledger.Points) #endl);
#end;
