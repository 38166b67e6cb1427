// Writes Ukrainian-looking paragraphs, counts their words and wraps them to 60 columns;
#begin Wrap;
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
#class Counter {
  #public property Distinct = 0;
  #public property Top = "";
  #public property TopCount = 0;
  #public method See($word) {
    if (!&counts.Have($word)) {
      &counts.Add($word, 0);
      &$this.Distinct++;
    }
    &counts.$word++;
    if (&counts.$word > &$this.TopCount) {
      &$this.TopCount = &counts.$word;
      &$this.Top = $word;
    }
  }
}
#class Page {
  #property Width = 0;
  #property Line = "";
  #public property Lines = 0;
  #public property Slack = 0;
  #public method Page($width) { &$this.Width = $width; }
  #public method Put($word) {
    if (_strlen(&$this.Line) + 1 + _strlen($word) > &$this.Width) { &$this.EndLine(); }
    if (_streq(&$this.Line, "")) { &$this.Line = $word; } else { &$this.Line = &$this.Line " " $word; }
  }
  #public method EndLine() {
    $gap = &$this.Width - _strlen(&$this.Line);
    &$this.Slack = &$this.Slack + $gap * $gap;
    &$this.Lines++;
    &$this.Line = "";
  }
}
#procedure Typeset($text) {
  $word = "";
  $mark = "";
  $c = "";
  $at = 0;
  for ($at, < _strlen($text), +1) {
    $c = _substr($text, $at, 1);
    if (_streq($c, " ")) {
      &counter.See($word);
      &page.Put($word $mark);
      $word = "";
      $mark = "";
    } else if (_streq($c, ",") + _streq($c, ".")) {
      $mark = $c;
    } else {
      $word = $word + $c;
    }
  }
  &page.EndLine();
}
&random.Create(Random, "");
&counts.Create(Table, "");
&counter.Create(Counter, "");
&page.Create(Page, 60);
&vocabulary.Create(Table, "");
$i = 0;
for ($i, < 3000, +1) {
  $word = "";
  count (1 + &random.Below(4)) {
    $word = $word _substr(бвгджзклмнпрстхч, &random.Below(16), 1) _substr(аеиіоуя, &random.Below(7), 1);
  }
  &vocabulary.Add($i, $word);
}
count (_GetParamAsNum(INPRM0)) {
  $text = "";
  count (40 + &random.Below(80)) {
    $rank = &random.Below(1 + &random.Below(3000));
    $text = $text &vocabulary.$rank;
    select (&random.Below(12)) {
      when 0 then { $text = $text ","; }
      when 1 then { $text = $text "."; }
      $text = $text " ";
    }
  }
  :Typeset($text);
}
_WriteOut(_int(&counter.Distinct) " " &counter.Top " " _int(&counter.TopCount) " " _int(&page.Lines) " " _int(&page.Slack) #endl);
#end;
