// Matches buy and sell orders in the sorted books of a grain exchange and settles the trades;
#begin Exchange;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Order {
  #public property Trader = "";
  #public property Price = 0;
  #public property Lots = 0;
  #public method Order($trader, $price, $lots) {
    &$this.Trader = $trader;
    &$this.Price = $price;
    &$this.Lots = $lots;
  }
}
#class Market {
  #public property Price = 1000;
  #public property Volume = 0;
  #property Bids = #class List;
  #property Asks = #class List;
  #method Rest($book, $sign, $trader, $price, $lots) {
    $at = &$book.Size();
    while ($at > 0 && $sign * &$book.($at - 1).Price >= $sign * $price) { $at--; }
    &$book.Insert($at, #class Order($trader, $price, $lots));
    if (&$book.Size() > 50) { &$book.Delete(0); }
  }
  #public method Submit($trader, $side, $price, $lots) {
    if (_streq($side, buy)) {
      $sign = 1;
      $own = &$this.Bids;
      $other = &$this.Asks;
    } else {
      $sign = -1;
      $own = &$this.Asks;
      $other = &$this.Bids;
    }
    while ($lots > 0 && &$other.Size() > 0) {
      $best = &$other.Last();
      if ($sign * &$best.Price > $sign * $price) { #break; }
      $traded = _min($lots, &$best.Lots);
      $money = $sign * $traded * &$best.Price;
      &cash.Set($trader, &cash.Get($trader) - $money);
      &cash.Set(&$best.Trader, &cash.Get(&$best.Trader) + $money);
      &$this.Price = &$best.Price;
      &$this.Volume = &$this.Volume + $traded;
      $lots = $lots - $traded;
      &$best.Lots = &$best.Lots - $traded;
      if (&$best.Lots == 0) { &$other.Delete(&$other.Size() - 1); }
    }
    if ($lots > 0) { &$this.Rest($own, $sign, $trader, $price, $lots); }
  }
}
&random.Create(Random, "");
&goods.Create(List, "");
&goods.Split("wheat barley maize rye oats", " ");
&markets.Create(Map, "");
for ($good in &goods) { &markets.Set($good, #class Market); }
&traders.Create(List, "");
&cash.Create(Map, "");
$i = 1;
for ($i, <= 100, +1) {
  &traders.Push("trader " $i);
  &cash.Set(&traders.Last(), 0);
}
count (_GetParamAsNum(INPRM0)) {
  $market = &markets.Get(&goods.Get(&random.Below(5)));
  $trader = &traders.Get(&random.Below(100));
  $price = _max(&$market.Price + &random.Below(41) - 20, 1);
  if (&random.Below(2) == 0) { $side = buy; } else { $side = sell; }
  &$market.Submit($trader, $side, $price, 1 + &random.Below(30));
}
$volume = 0;
for ($good, $market in &markets) { $volume = $volume + &$market.Volume; }
$exposure = 0;
for ($trader, $balance in &cash) { $exposure = $exposure + _abs($balance); }
_WriteOut($volume " " $exposure " " _int(&markets.Get(wheat).Price) #endl);
#end;
