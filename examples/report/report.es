// Totals a spreadsheet's sales by customer, the largest first;
// Run it as: eli run examples/report/report.es examples/report/sales.csv;
#begin Report;
#include .\csv.eh;

#class Customer {
  #public property Orders = 0;
  #public property Total = 0;
}

#procedure Line($name, $orders, $total) {
  _WriteOut(_pad($name, -28) _pad($orders, 7) _pad(_fixed($total, 2), 12) #endl);
}

&sales.Create(Csv, "");
&sales.Load(_GetParamAsStr(INPRM0));
$nameAt = &sales.Column(Customer);
$countAt = &sales.Column(Quantity);
$priceAt = &sales.Column(Price);

&customers.Create(Map, "");
for ($index, $row in &sales.Rows) {
  if ($index == 0 || _strlen(_trim(&$row.Join(""))) == 0) { #continue; }
  while (&$row.Size() < &sales.Rows.First().Size()) { &$row.Push(""); }
  $count = sym &sales.Number(&$row.$countAt);
  $price = sym &sales.Number(&$row.$priceAt);
  if (!_IsStrNum($count) || !_IsStrNum($price)) {
    _WriteOut("Row " _num($index + 1) " is left out: its quantity or price is not a number." #endl);
    #continue;
  }
  $name = sym _trim(&$row.$nameAt);
  if (!&customers.Has($name)) { &customers.Set($name, #class Customer()); }
  $customer = &customers.Get($name);
  &$customer.Orders++;
  &$customer.Total = ++$count * $price;
}

// Sort orders plain values, so each name is put in its place by its total;
&ranking.Create(List, "");
for ($name, $customer in &customers) {
  $place = &ranking.Size();
  while ($place > 0 && &customers.Get(&ranking.($place - 1)).Total < &$customer.Total) { $place--; }
  &ranking.Insert($place, $name);
}

_WriteOut(_pad(Customer, -28) _pad(Orders, 7) _pad(Total, 12) #endl);
$orders = 0;
$total = 0;
for ($name in &ranking) {
  $customer = &customers.Get($name);
  :Line($name, &$customer.Orders, &$customer.Total);
  $orders = ++&$customer.Orders;
  $total = ++&$customer.Total;
}
_WriteOut(_repeat(-, 47) #endl);
:Line(All, $orders, $total);
#end;
