// Merge-sorts parcels by postcode and weight, then finds postcodes by binary search;
#begin Records;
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
#class Parcel {
  #public property Id = 0;
  #public property Postcode = 0;
  #public property Weight = 0;
  #public method Parcel($id, $postcode, $weight) {
    &$this.Id = $id;
    &$this.Postcode = $postcode;
    &$this.Weight = $weight;
  }
  #public method Before($other) {
    if (&$this.Postcode != &$other.Postcode) {
      if (&$this.Postcode < &$other.Postcode) { #return 1; }
      #return 0;
    }
    if (&$this.Weight > &$other.Weight) { #return 1; }
    #return 0;
  }
}
#procedure MergeSort($list, $spare, $from, $to) {
  if ($to - $from > 1) {
    $middle = _int(($from + $to) / 2);
    :MergeSort($list, $spare, $from, $middle);
    :MergeSort($list, $spare, $middle, $to);
    $left = $from;
    $right = $middle;
    $at = $from;
    for ($at, < $to, +1) {
      $takeRight = 0;
      if ($left == $middle) {
        $takeRight = 1;
      } else if ($right < $to) {
        $takeRight = &$list.$right.Before(&$list.$left);
      }
      if ($takeRight) {
        &$spare.$at = &$list.$right;
        $right++;
      } else {
        &$spare.$at = &$list.$left;
        $left++;
      }
    }
    $at = $from;
    for ($at, < $to, +1) { &$list.$at = &$spare.$at; }
  }
}
#class Depot {
  #public property Count = 0;
  #public method Accept($postcode, $weight) {
    $id = &$this.Count;
    &$this.Add($id, #class Parcel($id, $postcode, $weight));
    &$this.Count++;
  }
  #public method Heaviest($postcode) {
    $low = 0;
    $high = &$this.Count;
    while ($low < $high) {
      $middle = _int(($low + $high) / 2);
      if (&$this.$middle.Postcode < $postcode) { $low = $middle + 1; } else { $high = $middle; }
    }
    if ($low < &$this.Count) {
      if (&$this.$low.Postcode == $postcode) { #return &$this.$low.Id; }
    }
    #return -1;
  }
}
$size = _GetParamAsNum(INPRM0);
&random.Create(Random, "");
&depot.Create(Depot, "");
&spare.Create(Buffer, "");
$i = 0;
for ($i, < $size, +1) {
  $postcode = 10000 + &random.Below($size);
  &depot.Accept($postcode, 1 + &random.Below(30000));
  &spare.Add($i, "");
}
:MergeSort(depot, spare, 0, $size);
$found = 0;
$sum = 0;
count ($size) {
  $id = &depot.Heaviest(10000 + &random.Below($size));
  if ($id >= 0) {
    $found++;
    $sum = $sum + $id;
  }
}
_WriteOut($found " " $sum " " _int(&depot.0.Id) #endl);
#end;
