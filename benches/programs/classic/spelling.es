// Corrects mistyped words by filling an edit-distance table for each word of a dictionary;
#begin Spelling;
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
#class Row {
  #public method Row($size) {
    $j = 0;
    for ($j, <= $size, +1) { &$this.Add($j, $j); }
  }
}
#class Table {
  #public method Table($size) {
    $i = 0;
    for ($i, <= $size, +1) {
      &$this.Add($i, #class Row($size));
      &$this.$i.0 = $i;
    }
  }
  #public method Distance($a, $b) {
    $rows = _strlen($a);
    $columns = _strlen($b);
    $i = 1;
    for ($i, <= $rows, +1) {
      $up = $i - 1;
      $letter = _substr($a, $up, 1);
      $j = 1;
      for ($j, <= $columns, +1) {
        $left = $j - 1;
        $best = &$this.$up.$left;
        if (!_streq($letter, _substr($b, $left, 1))) {
          if (&$this.$up.$j < $best) { $best = &$this.$up.$j; }
          if (&$this.$i.$left < $best) { $best = &$this.$i.$left; }
          $best++;
        }
        &$this.$i.$j = $best;
      }
    }
    #return &$this.$rows.$columns;
  }
}
#class Speller {
  #public property Count = 0;
  #public property Edits = 0;
  #property Table = #class Table(16);
  #public method Learn($word) {
    $at = &$this.Count;
    &$this.Add($at, $word);
    &$this.Count++;
  }
  #public method Correct($typed) {
    $nearest = "";
    $least = 99;
    $at = 0;
    for ($at, < &$this.Count, +1) {
      $distance = &$this.Table.Distance($typed, &$this.$at);
      if ($distance < $least) {
        $least = $distance;
        $nearest = &$this.$at;
      }
    }
    &$this.Edits = &$this.Edits + $least;
    #return $nearest;
  }
}
?letter = _substr(etaoinshrdlu, &random.Below(12), 1);
&random.Create(Random, "");
&speller.Create(Speller, "");
count (150) {
  $word = "";
  count (5 + &random.Below(8)) { $word = $word ?letter; }
  &speller.Learn($word);
}
$restored = 0;
count (_GetParamAsNum(INPRM0)) {
  $pick = &random.Below(&speller.Count);
  $typed = &speller.$pick;
  count (1 + &random.Below(4)) {
    $at = &random.Below(_strlen($typed));
    $head = _substr($typed, 0, $at);
    select (&random.Below(3)) {
      when 0 then { $typed = $head _substr($typed, $at + 1, 16); }
      when 1 then { $typed = $head ?letter _substr($typed, $at + 1, 16); }
      when 2 then { $typed = $head ?letter _substr($typed, $at, 16); }
    }
  }
  if (_streq(&speller.Correct($typed), &speller.$pick)) { $restored++; }
}
_WriteOut($restored " " _int(&speller.Edits) #endl);
#end;
