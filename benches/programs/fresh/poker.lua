-- Shuffles a deck, deals five-card poker hands to six players and ranks them.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Player = {}
Player.__index = Player
function Player:combination()
  local ranks, counts, flush, suit = self.ranks, {}, true, self.hand[1].suit
  for i, card in ipairs(self.hand) do
    ranks[i] = card.rank
    counts[card.rank] = (counts[card.rank] or 0) + 1
    if card.suit ~= suit then flush = false end
  end
  table.sort(ranks)
  local most, distinct = 0, 0
  for _, times in pairs(counts) do
    if times > most then most = times end
    distinct = distinct + 1
  end
  if distinct == 2 then return most == 4 and "four" or "full house" end
  if distinct == 3 then return most == 3 and "three" or "two pairs" end
  if distinct == 4 then return "pair" end
  if ranks[5] - ranks[1] == 4 or ranks[5] == 14 and ranks[4] == 5 then
    return flush and "straight flush" or "straight"
  end
  return flush and "flush" or "high card"
end
function Player:kickers()
  local value = 0
  for i = 5, 1, -1 do value = value * 15 + self.ranks[i] end
  return value
end

local function shuffle(list)
  for i = #list, 2, -1 do
    local j = 1 + random:below(i)
    list[i], list[j] = list[j], list[i]
  end
end

local worth, deck, players, seen = {}, {}, {}, {}
for i, name in ipairs({"high card", "pair", "two pairs", "three", "straight", "flush", "full house", "four", "straight flush"}) do
  worth[name] = (i - 1) * 1000000
end
for _, suit in ipairs({"clubs", "diamonds", "hearts", "spades"}) do
  for rank = 2, 14 do deck[#deck + 1] = {rank = rank, suit = suit} end
end
for i = 1, 6 do players[i] = setmetatable({wins = 0, hand = {}, ranks = {}}, Player) end
for _ = 1, tonumber(arg[1]) do
  shuffle(deck)
  local dealt, best, winner = 0, -1, nil
  for _, player in ipairs(players) do
    for i = 1, 5 do
      dealt = dealt + 1
      player.hand[i] = deck[dealt]
    end
    local combination = player:combination()
    seen[combination] = (seen[combination] or 0) + 1
    local score = worth[combination] + player:kickers()
    if score > best then best, winner = score, player end
  end
  winner.wins = winner.wins + 1
end
print(table.concat({players[1].wins, seen.pair or 0, seen.straight or 0, seen["full house"] or 0}, " "))
