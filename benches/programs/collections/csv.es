// Builds a CSV text of sales, splits it into lines and fields and totals its columns by shop;
#begin Csv;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Totals {
  #public property Rows = 0;
  #public property Units = 0;
  #public property Money = 0;
}
#class Report {
  #public property Shops = #class Map;
  #property Lines = #class List;
  #property Fields = #class List;
  #public method Record($shop, $units, $price) {
    if (!&$this.Shops.Has($shop)) { &$this.Shops.Set($shop, #class Totals); }
    $totals = &$this.Shops.Get($shop);
    &$totals.Rows++;
    &$totals.Units = &$totals.Units + $units;
    &$totals.Money = &$totals.Money + $units * $price;
  }
  #public method Read($text) {
    $fields = &$this.Fields;
    &$this.Lines.Split($text, _char(10));
    for ($line in &$this.Lines) {
      if (_streq($line, "")) { #continue; }
      &$fields.Split($line, ",");
      &$this.Record(&$fields.1, &$fields.2, &$fields.3);
    }
  }
  #public method Checksum() {
    $sum = 0;
    $at = 0;
    for ($shop, $totals in &$this.Shops) {
      $at++;
      $sum = $sum + $at * (&$totals.Rows + &$totals.Units) + &$totals.Money;
    }
    #return $sum;
  }
}
&random.Create(Random, "");
&report.Create(Report, "");
&lines.Create(List, "");
&towns.Create(List, "");
&towns.Split("Lviv Odesa Kharkiv Dnipro Poltava", " ");
$id = 1;
for ($id, <= _GetParamAsNum(INPRM0), +1) {
  $town = &towns.Get(&random.Below(5));
  $branch = &random.Below(40);
  $units = 1 + &random.Below(50);
  $price = 100 + &random.Below(1900);
  &lines.Push($id "," $town "_" $branch "," $units "," $price _char(10));
}
$text = &lines.Join("");
&report.Read($text);
_WriteOut(_strlen($text) " " &report.Shops.Size() " " &report.Checksum() #endl);
#end;
