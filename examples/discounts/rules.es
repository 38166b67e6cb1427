// A shop's discounts. Edit and save this file while the till runs: the next sale follows it;
#begin Discounts;
#include <collections>;

#class Till {
  #public property Takings = 0;
  // What each customer has paid so far. It outlives an edit;
  #property Spent = #class Map();

  #method Percent($customer, $item, $count) {
    $percent = 0;
    if ($count >= 10) { $percent = 10; }
    if (&$this.Spent.GetOr($customer, 0) >= 50 && !_streq($item, coffee)) { $percent = $percent + 5; }
    #return _min($percent, 30);
  }

  #public method Charge($customer, $item, $count) {
    $percent = &$this.Percent($customer, $item, $count);
    $due = _round(_price($item) * $count * (100 - $percent) / 100, 2);
    &$this.Spent.Set($customer, &$this.Spent.GetOr($customer, 0) + $due);
    &$this.Takings = ++$due;
    #return _fixed($due, 2) ", " $percent "% off";
  }
}

// host: _price(sym item);
if (!&till.Exist()) { &till.Create(Till, ""); }
#end;
