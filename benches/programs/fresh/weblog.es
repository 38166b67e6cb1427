// Parses the lines of a web server's log, counts hits by page and groups them into visits;
#begin WebLog;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Visit {
  #public property LastSeen = 0;
  #public property Pages = 0;
}
#class Analyser {
  #public property Hits = #class Map;
  #public property Bytes = 0;
  #public property Failures = 0;
  #public property Bounces = 0;
  #property Visits = #class Map;
  #property Fields = #class List;
  #public method Read($line) {
    $open = _find($line, '"', 0);
    $close = _find($line, '"', $open + 1);
    $fields = &$this.Fields;
    &$fields.Split(_trim(_substr($line, $close + 1, _strlen($line))), " ");
    if (&$fields.0 >= 400) {
      &$this.Failures++;
      #return 0;
    }
    &$this.Bytes = &$this.Bytes + &$fields.1;
    &$fields.Split(_substr($line, $open + 1, $close - $open - 1), " ");
    $page = _lower(&$fields.1);
    $query = _find($page, "?", 0);
    if ($query >= 0) { $page = _substr($page, 0, $query); }
    $page = _replace($page, "%20", "-");
    &$this.Hits.Set($page, &$this.Hits.GetOr($page, 0) + 1);
    $address = _substr($line, 0, _find($line, " ", 0));
    if (!&$this.Visits.Has($address)) { &$this.Visits.Set($address, #class Visit); }
    $visit = &$this.Visits.Get($address);
    $bracket = _find($line, "[", 0);
    &$visit.LastSeen = _substr($line, $bracket + 1, _find($line, "]", $bracket) - $bracket - 1);
    &$visit.Pages++;
  }
  #public method Expire($before) {
    for ($address, $visit in &$this.Visits) {
      if (&$visit.LastSeen < $before) {
        if (&$visit.Pages == 1) { &$this.Bounces++; }
        &$this.Visits.Delete($address);
      }
    }
  }
}
&random.Create(Random, "");
&analyser.Create(Analyser, "");
&sections.Create(List, "");
&sections.Split("/News/,/shop/Green%20Tea/,/shop/coffee/,/Help/,/blog/Old%20Posts/", ",");
$time = 1;
for ($time, <= _GetParamAsNum(INPRM0), +1) {
  $address = "10.0." &random.Below(8) "." &random.Below(250);
  $path = &sections.Get(&random.Below(5)) &random.Below(60) ".html";
  if (&random.Below(3) == 0) { $path = $path "?from=" &random.Below(1000); }
  $status = 200;
  if (&random.Below(25) == 0) { $status = 404; }
  &analyser.Read($address " - - [" $time '] "GET ' $path ' HTTP/1.1" ' $status " " &random.Below(50000));
  if ($time % 1000 == 0) { &analyser.Expire($time - 1800); }
}
$top = "";
$most = 0;
for ($page, $hits in &analyser.Hits) {
  if ($hits > $most || $hits == $most && _strcmp($page, $top) < 0) {
    $top = $page;
    $most = $hits;
  }
}
_WriteOut($top " " $most " " _int(&analyser.Bytes) " " _int(&analyser.Failures) " " _int(&analyser.Bounces) #endl);
#end;
