// Shuffles a deck, deals five-card poker hands to six players and ranks them;
#begin Poker;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Card {
  #public property Rank = 0;
  #public property Suit = "";
  #public method Card($rank, $suit) {
    &$this.Rank = $rank;
    &$this.Suit = $suit;
  }
}
#class Player {
  #public property Wins = 0;
  #public property Hand = #class List;
  #property Ranks = #class List;
  #property Counts = #class Map;
  #public method Combination() {
    $ranks = &$this.Ranks;
    $counts = &$this.Counts;
    &$ranks.Clear();
    &$counts.Clear();
    $flush = 1;
    $suit = &$this.Hand.First().Suit;
    for ($card in &$this.Hand) {
      &$ranks.Push(&$card.Rank);
      &$counts.Set(&$card.Rank, &$counts.GetOr(&$card.Rank, 0) + 1);
      if (!_streq(&$card.Suit, $suit)) { $flush = 0; }
    }
    &$ranks.Sort();
    $most = 0;
    for ($rank, $times in &$counts) { $most = _max($most, $times); }
    select (&$counts.Size()) {
      when 2 then { if ($most == 4) { #return "four"; } else { #return "full house"; } }
      when 3 then { if ($most == 3) { #return "three"; } else { #return "two pairs"; } }
      when 4 then { #return "pair"; }
    }
    if (&$ranks.4 - &$ranks.0 == 4 || &$ranks.4 == 14 && &$ranks.3 == 5) {
      if ($flush) { #return "straight flush"; }
      #return "straight";
    }
    if ($flush) { #return "flush"; }
    #return "high card";
  }
  #public method Kickers() {
    $value = 0;
    $i = 4;
    for ($i, >= 0, -1) { $value = $value * 15 + &$this.Ranks.$i; }
    #return $value;
  }
}
#procedure Shuffle($list) {
  $i = &$list.Size() - 1;
  for ($i, > 0, -1) {
    $j = &random.Below($i + 1);
    $held = &$list.$i;
    &$list.$i = &$list.$j;
    &$list.$j = $held;
  }
}
&random.Create(Random, "");
&words.Create(List, "");
&words.Split("high card,pair,two pairs,three,straight,flush,full house,four,straight flush", ",");
&worth.Create(Map, "");
for ($i, $name in &words) { &worth.Set($name, $i * 1000000); }
&cards.Create(List, "");
&deck.Create(List, "");
&words.Split("clubs diamonds hearts spades", " ");
for ($suit in &words) {
  $rank = 2;
  for ($rank, <= 14, +1) {
    &cards.Push(#class Card($rank, $suit));
    &deck.Push(&cards.Last());
  }
}
&players.Create(List, "");
count (6) { &players.Push(#class Player); }
&seen.Create(Map, "");
count (_GetParamAsNum(INPRM0)) {
  :Shuffle(deck);
  $dealt = 0;
  $best = -1;
  for ($player in &players) {
    &$player.Hand.Clear();
    count (5) {
      &$player.Hand.Push(&deck.$dealt);
      $dealt++;
    }
    $combination = &$player.Combination();
    &seen.Set($combination, &seen.GetOr($combination, 0) + 1);
    $score = &worth.Get($combination) + &$player.Kickers();
    if ($score > $best) {
      $best = $score;
      $winner = $player;
    }
  }
  &$winner.Wins++;
}
_WriteOut(_int(&players.First().Wins) " " &seen.GetOr(pair, 0) " " &seen.GetOr(straight, 0) " " &seen.GetOr("full house", 0) #endl);
#end;
