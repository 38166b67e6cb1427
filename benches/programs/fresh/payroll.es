// Works out weekly pay with overtime and tax bands, prints payslips and totals them by department;
#begin Payroll;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Band {
  #public property Limit = 0;
  #public property Percent = 0;
  #public method Band($limit, $percent) {
    &$this.Limit = $limit;
    &$this.Percent = $percent;
  }
}
#class Employee {
  #public property Name = "";
  #public property Department = "";
  #property Rate = 0;
  #property Children = 0;
  #public method Employee($name, $department) {
    &$this.Name = $name;
    &$this.Department = $department;
    &$this.Rate = 900 + &random.Below(3000);
    &$this.Children = &random.Below(4);
  }
  #public method Gross($timesheet) {
    $gross = 0;
    for ($day, $hours in &$timesheet) {
      if ($hours == 0) { #continue; }
      $overtime = _max($hours - 8, 0);
      if ($day >= 5 || $hours > 11 && &$this.Children > 0) { $overtime = $hours; }
      $gross = $gross + $hours * &$this.Rate + _floor($overtime * &$this.Rate / 2);
    }
    #return $gross;
  }
  #public method Tax($gross) {
    $taxable = _max($gross - &$this.Children * 4000, 0);
    $tax = 0;
    $below = 0;
    for ($band in &bands) {
      $tax = $tax + _floor((_min($taxable, &$band.Limit) - $below) * &$band.Percent / 100);
      if ($taxable <= &$band.Limit) { #break; }
      $below = &$band.Limit;
    }
    #return $tax;
  }
}
&random.Create(Random, "");
&bands.Create(List, "");
&bands.Push(#class Band(20000, 0));
&bands.Push(#class Band(60000, 12));
&bands.Push(#class Band(120000, 25));
&bands.Push(#class Band(9000000, 40));
&departments.Create(List, "");
&departments.Split("sales,support,workshop,transport,accounts,security", ",");
&staff.Create(List, "");
$i = 1;
for ($i, <= 250, +1) { &staff.Push(#class Employee("Employee " $i, &departments.Get($i % 6))); }
&timesheet.Create(List, "");
&costs.Create(Map, "");
&slips.Create(List, "");
$taxes = 0;
$printed = 0;
count (_GetParamAsNum(INPRM0)) {
  &slips.Clear();
  for ($employee in &staff) {
    &timesheet.Clear();
    count (5) { &timesheet.Push(6 + &random.Below(7)); }
    count (2) { &timesheet.Push(_max(&random.Below(20) - 13, 0)); }
    $gross = &$employee.Gross(timesheet);
    $tax = &$employee.Tax($gross);
    $taxes = $taxes + $tax;
    $department = &$employee.Department;
    &costs.Set($department, &costs.GetOr($department, 0) + $gross);
    $net = $gross - $tax;
    &slips.Push(_pad(&$employee.Name, -16) _upper($department) _pad(_fixed($net / 100, 2), 10));
  }
  $printed = $printed + _strlen(&slips.Join(_char(10)));
}
$dearest = sales;
for ($department, $cost in &costs) {
  if ($cost > &costs.Get($dearest)) { $dearest = $department; }
}
_WriteOut($taxes " " $printed " " $dearest " " _replace(&slips.Last(), " ", "") #endl);
#end;
