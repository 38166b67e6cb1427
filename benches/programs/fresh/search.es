// Indexes 1500 articles by their words and ranks them for queries with excluded words;
#begin Search;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Vocabulary : List {
  #public method Grow($size) {
    count ($size) {
      $word = "";
      count (3 + &random.Below(6)) { $word = $word _char(_code(a) + &random.Below(26)); }
      &$this.Push($word);
    }
  }
  #public method Pick() { #return &$this.Get(&random.Below(1 + &random.Below(&$this.Size()))); }
}
#class Index {
  #public property Matches = 0;
  #property Postings = #class Map;
  #property Words = #class List;
  #property Scores = #class Map;
  #public method Enter($id, $text) {
    &$this.Words.Split(_lower(_replace($text, ".", "")), " ");
    for ($word in &$this.Words) {
      if (_strlen($word) < 4) { #continue; }
      if (!&$this.Postings.Has($word)) { &$this.Postings.Set($word, #class Map); }
      $posting = &$this.Postings.Get($word);
      &$posting.Set($id, &$posting.GetOr($id, 0) + 1);
    }
  }
  #public method Best($query) {
    $scores = &$this.Scores;
    &$scores.Clear();
    &$this.Words.Split($query, " ");
    for ($term in &$this.Words) {
      $excluded = _streq(_substr($term, 0, 1), "-");
      if ($excluded) { $term = _substr($term, 1, _strlen($term)); }
      if (!&$this.Postings.Has($term)) { #continue; }
      $posting = &$this.Postings.Get($term);
      $weight = _floor(10000 / &$posting.Size());
      for ($id, $times in &$posting) {
        if (!$excluded) {
          &$scores.Set($id, &$scores.GetOr($id, 0) + $times * $weight);
        } else if (&$scores.Has($id)) {
          &$scores.Delete($id);
        }
      }
    }
    $best = 0;
    $highest = 0;
    for ($id, $score in &$scores) {
      &$this.Matches++;
      if ($score > $highest || $score == $highest && $id < $best) {
        $best = $id;
        $highest = $score;
      }
    }
    #return $best;
  }
}
&random.Create(Random, "");
&vocabulary.Create(Vocabulary, "");
&vocabulary.Grow(4000);
&index.Create(Index, "");
&parts.Create(List, "");
$id = 1;
for ($id, <= 1500, +1) {
  &parts.Clear();
  count (6) {
    &parts.Push(_upper(&vocabulary.Pick()));
    count (8) { &parts.Push(&vocabulary.Pick()); }
    &parts.Push(&vocabulary.Pick() ".");
  }
  &index.Enter($id, &parts.Join(" "));
}
$sum = 0;
count (_GetParamAsNum(INPRM0)) {
  &parts.Clear();
  count (1 + &random.Below(4)) { &parts.Push(&vocabulary.Pick()); }
  if (&random.Below(3) == 0) { &parts.Push("-" &vocabulary.Pick()); }
  $sum = $sum + &index.Best(&parts.Join(" "));
}
_WriteOut($sum " " _int(&index.Matches) #endl);
#end;
