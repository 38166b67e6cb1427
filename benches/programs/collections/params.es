// Controls the pumps of 60 water tanks whose whole state lives in one map of named values;
#begin Params;
#include <collections>;
#procedure Install($tank, $number) {
  &state.Set($tank "_level", 300 + $number * 7);
  &state.Set($tank "_draw", 3 + $number % 11);
  &state.Set($tank "_pump", 0);
}
#procedure Control($tank) {
  $level = &state.Get($tank "_level") - &state.Get($tank "_draw") - &state.Get(ExtraDemand);
  if (&state.Get($tank "_pump")) {
    $level = $level + &state.Get(PumpRate);
    &state.Set(EnergyUsed, &state.Get(EnergyUsed) + &state.Get(Tariff));
    if ($level > &state.Get(HighMark)) { &state.Set($tank "_pump", 0); }
  } else if ($level < &state.Get(LowMark)) {
    &state.Set($tank "_pump", 1);
    &state.Set(PumpStarts, &state.Get(PumpStarts) + 1);
  }
  &state.Set($tank "_level", $level);
  &state.Set(WaterStored, &state.Get(WaterStored) + $level);
}
#procedure AdvanceClock() {
  $hour = (&state.Get(Hour) + 1) % 24;
  &state.Set(Hour, $hour);
  if ($hour < 7) {
    &state.Set(Tariff, 2);
    &state.Set(ExtraDemand, 0);
    &state.Set(LowMark, 400);
  } else {
    &state.Set(Tariff, 5);
    &state.Set(ExtraDemand, 4);
    &state.Set(LowMark, 200);
  }
  &state.Set(WaterStored, 0);
}
&state.Create(Map, "");
&state.Set(Hour, 0);
&state.Set(PumpRate, 31);
&state.Set(HighMark, 900);
&state.Set(EnergyUsed, 0);
&state.Set(PumpStarts, 0);
$i = 1;
for ($i, <= 60, +1) { :Install(tank$i, $i); }
$sum = 0;
count (_GetParamAsNum(INPRM0)) {
  :AdvanceClock();
  $i = 1;
  for ($i, <= 60, +1) { :Control(tank$i); }
  $sum = $sum + &state.Get(WaterStored);
}
_WriteOut($sum " " &state.Get(EnergyUsed) " " &state.Get(PumpStarts) #endl);
#end;
