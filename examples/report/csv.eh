// Reads CSV as a spreadsheet saves it. A quoted field may hold separators, line ends and doubled quotes;
#include <collections>;

#class Csv {
  // Each row is a List of its fields. Blank rows are kept, so that rows have the spreadsheet's numbers;
  #public property Rows = #class List();
  // Where decimals follow a comma, spreadsheets separate with a semicolon;
  #public property Separator = ",";

  #public method Load($path) {
    if (!_LoadFileToVar($path, $text)) { _throw("cannot read " $path); }
    $lineEnd = _char(10);
    $text = _replace(_replace($text, _char(13) $lineEnd, $lineEnd), _char(13), $lineEnd);
    if (_strlen($text) > 0 && !_streq(_substr($text, _strlen($text) - 1, 1), $lineEnd)) {
      $text = $text $lineEnd;
    }
    &$this.Separator = &$this.SeparatorOf(_substr($text, 0, _find($text, $lineEnd, 0) + 1));

    &$this.Rows.Clear();
    $field = "";
    $isQuoted = 0;
    $startsRow = 1;
    $at = 0;
    for ($at, < _strlen($text), +1) {
      if ($startsRow) { &$this.Rows.Push(#class List()); $startsRow = 0; }
      $letter = sym _substr($text, $at, 1);
      if ($isQuoted) {
        if (!_streq($letter, '"')) { $field = $field $letter; }
        else if (_streq(_substr($text, $at + 1, 1), '"')) { $field = $field $letter; $at++; }
        else { $isQuoted = 0; }
      } else if (_streq($letter, '"') && _strlen($field) == 0) {
        $isQuoted = 1;
      } else if (_streq($letter, &$this.Separator) || _streq($letter, $lineEnd)) {
        &$this.Rows.Last().Push($field);
        $field = "";
        $startsRow = _streq($letter, $lineEnd);
      } else {
        $field = $field $letter;
      }
    }
    if ($isQuoted) { _throw("row " &$this.Rows.Size() " has a quote that is never closed"); }
  }

  // The one that the heading has more of;
  #method SeparatorOf($heading) {
    if (_strlen(_replace($heading, ";", "")) < _strlen(_replace($heading, ",", ""))) { #return ";"; }
    #return ",";
  }

  // The index of the column with this heading;
  #public method Column($name) {
    if (&$this.Rows.Size() > 0) {
      for ($index, $heading in &$this.Rows.First()) {
        if (_istreq(_trim($heading), $name)) { #return $index; }
      }
    }
    _throw("there is no column " $name);
  }

  // A field without its separators of thousands, and with a decimal point;
  #public method Number($field) {
    $digits = sym _replace(_replace($field, " ", ""), _char(160), "");
    if (_streq(&$this.Separator, ";")) { #return _replace($digits, ",", "."); }
    #return _replace($digits, ",", "");
  }
}
