// Tokenizes JSON orders, prints them indented and counts those that it could read;
#begin Json;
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
#class Lexer {
  #property Source = "";
  #property At = 0;
  #public property Text = "";
  #public property Tokens = 0;
  #public method Open($source) {
    &$this.Source = $source;
    &$this.At = 0;
  }
  #method Peek() { #return _substr(&$this.Source, &$this.At, 1); }
  #method Skip($class) {
    while (&$class.Have(c &$this.Peek())) { &$this.At++; }
  }
  #public method Next() {
    while (_streq(&$this.Peek(), " ")) { &$this.At++; }
    $start = &$this.At;
    $c = sym;
    $c = &$this.Peek();
    if (_streq($c, "")) { #return end; }
    &$this.At++;
    $kind = value;
    if (_streq($c, '"')) {
      while (!_streq(&$this.Peek(), '"')) {
        if (_streq(&$this.Peek(), "")) { _throw("unclosed string"); }
        &$this.At++;
      }
      &$this.At++;
    } else if (&digits.Have(c$c)) {
      &$this.Skip(digits);
    } else if (&letters.Have(c$c)) {
      &$this.Skip(letters);
    } else {
      $kind = $c;
    }
    &$this.Text = sym _substr(&$this.Source, $start, &$this.At - $start);
    &$this.Tokens++;
    #return $kind;
  }
}
#class Printer {
  #property Newline = "
";
  #public method Format($source) {
    &lexer.Open($source);
    $out = "";
    $indent = "";
    $kind = &lexer.Next();
    while (!_streq($kind, end)) {
      $step = 0;
      select ($kind) {
        when value then { $out = $out &lexer.Text; }
        when ":" then { $out = $out ": "; }
        when "," then { $out = $out "," &$this.Newline $indent; }
        when "{" then { $step = 1; }
        when "[" then { $step = 1; }
        when "}" then { $step = -1; }
        when "]" then { $step = -1; }
      }
      if ($step > 0) {
        $indent = $indent "  ";
        $out = $out $kind &$this.Newline $indent;
      } else if ($step < 0) {
        $indent = _substr($indent, 2, _strlen($indent));
        $out = $out &$this.Newline $indent $kind;
      }
      $kind = &lexer.Next();
    }
    #return $out;
  }
}
#procedure DefineSet($name, $characters) {
  &$name.Create(CharacterSet, "");
  $i = 0;
  for ($i, < _strlen($characters), +1) { &$name.Add(c _substr($characters, $i, 1), 1); }
}
:DefineSet(digits, "0123456789");
:DefineSet(letters, abcdefghijklmnopqrstuvwxyz);
&random.Create(Random, "");
&lexer.Create(Lexer, "");
&printer.Create(Printer, "");
$printed = 0;
$good = 0;
$id = 1;
for ($id, <= _GetParamAsNum(INPRM0), +1) {
  $json = '{"id": ' $id ', "customer": {"name": "Client no ' &random.Below(5000) '", "phone": null}, "items": [';
  count (&random.Below(5)) {
    $json = $json '{"sku": "A-' &random.Below(900) '", "price": ' &random.Below(20000) ', "gift": false}, ';
  }
  $json = $json '{"sku": "delivery", "paid": true}], "note": "leave at the door"}';
  #protect {
    $printed = $printed + _strlen(&printer.Format($json));
    $good++;
  }
}
_WriteOut(_int(&lexer.Tokens) " " $printed " " $good #endl);
#end;
