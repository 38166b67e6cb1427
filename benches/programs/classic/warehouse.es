// Simulates the sales, deliveries and stocktaking of a warehouse with a heap of timed events;
#begin Warehouse;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    $s = &$this.Seed * 16807;
    $s = $s - _int($s / 2147483647) * 2147483647;
    if ($s < 0) { $s = $s + 2147483647; }
    &$this.Seed = $s;
    #return $s - _int($s / $n) * $n;
  }
}
#class Event {
  #public property Key = 0;
  #public property Time = 0;
  #public property Kind = "";
  #public property Product = "";
}
#class Agenda {
  #property Size = 0;
  #property Serial = 0;
  #public method Schedule($time, $kind, $product) {
    &$this.Serial++;
    $serial = &$this.Serial;
    $event = event$serial;
    $key = $time * 10000000 + $serial;
    &$event.Create(Event, "");
    &$event.Key = $key;
    &$event.Time = $time;
    &$event.Kind = $kind;
    &$event.Product = $product;
    &$this.Size++;
    $at = &$this.Size;
    if (!&$this.Have($at)) { &$this.Add($at, ""); }
    $parent = _int($at / 2);
    while ($parent > 0) {
      if (&$this.$parent.Key > $key) {
        &$this.$at = &$this.$parent;
        $at = $parent;
        $parent = _int($at / 2);
      } else { $parent = 0; }
    }
    &$this.$at = $event;
  }
  #public method Take() {
    $first = &$this.1;
    $size = &$this.Size;
    $last = &$this.$size;
    $size--;
    &$this.Size = $size;
    $at = 1;
    $child = 2;
    while ($child <= $size) {
      $right = $child + 1;
      if ($right <= $size) {
        if (&$this.$right.Key < &$this.$child.Key) { $child = $right; }
      }
      if (&$this.$child.Key < &$last.Key) {
        &$this.$at = &$this.$child;
        $at = $child;
        $child = $at * 2;
      } else { $child = $size + 1; }
    }
    &$this.$at = $last;
    #return $first;
  }
}
#class Product {
  #property Price = 0;
  #property Stock = 40;
  #property Ordered = 0;
  #public method Product($price) { &$this.Price = $price; }
  #public method Sell($now) {
    $units = 1 + &random.Below(8);
    if ($units <= &$this.Stock) {
      &$this.Stock = &$this.Stock - $units;
      &books.Cash = &books.Cash + $units * &$this.Price;
    } else { &books.Missed++; }
    if (&$this.Stock + &$this.Ordered < 20) {
      &$this.Ordered = 60;
      &agenda.Schedule($now + 50 + &random.Below(200), delivery, $this);
    }
    &agenda.Schedule($now + 1 + &random.Below(90), sale, $this);
  }
  #public method Receive() {
    &books.Cash = &books.Cash - _int(&$this.Ordered * &$this.Price * 7 / 10);
    &$this.Stock = &$this.Stock + &$this.Ordered;
    &$this.Ordered = 0;
  }
  #public method TakeStock($now) {
    &$this.Stock = &$this.Stock - _int(&$this.Stock / 25);
    &agenda.Schedule($now + 500, stocktaking, $this);
  }
}
&random.Create(Random, "");
&agenda.Create(Agenda, "");
&books.Create(Books, "");
&books.Add(Cash, 0);
&books.Add(Missed, 0);
$i = 1;
for ($i, <= 200, +1) {
  $price = 50 + &random.Below(950);
  &product$i.Create(Product, $price);
  &agenda.Schedule(&random.Below(90), sale, product$i);
  &agenda.Schedule(300 + $i, stocktaking, product$i);
}
$now = 0;
count (_GetParamAsNum(INPRM0)) {
  $event = &agenda.Take();
  $now = &$event.Time;
  $product = &$event.Product;
  select (&$event.Kind) {
    when sale then { &$product.Sell($now); }
    when delivery then { &$product.Receive(); }
    when stocktaking then { &$product.TakeStock($now); }
  }
  &$event.Destroy();
}
_WriteOut($now " " _int(&books.Cash) " " _int(&books.Missed) #endl);
#end;
