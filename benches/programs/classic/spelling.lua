-- Corrects mistyped words by filling an edit-distance table for each word of a dictionary.
local byte, sub = string.byte, string.sub
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Table = {}
Table.__index = Table
function Table.new(size)
  local self = setmetatable({}, Table)
  for i = 0, size do
    local row = {[0] = i}
    for j = 1, size do row[j] = j end
    self[i] = row
  end
  return self
end
function Table:distance(a, b)
  local rows, columns = #a, #b
  for i = 1, rows do
    local above, row, letter = self[i - 1], self[i], byte(a, i)
    for j = 1, columns do
      local best = above[j - 1]
      if letter ~= byte(b, j) then
        if above[j] < best then best = above[j] end
        if row[j - 1] < best then best = row[j - 1] end
        best = best + 1
      end
      row[j] = best
    end
  end
  return self[rows][columns]
end

local Speller = {}
Speller.__index = Speller
function Speller:learn(word) self[#self + 1] = word end
function Speller:correct(typed)
  local nearest, least = "", 99
  for _, word in ipairs(self) do
    local distance = self.table:distance(typed, word)
    if distance < least then nearest, least = word, distance end
  end
  self.edits = self.edits + least
  return nearest
end

local function letter()
  local at = 1 + random:below(12)
  return sub("etaoinshrdlu", at, at)
end
local speller = setmetatable({edits = 0, table = Table.new(16)}, Speller)
for _ = 1, 150 do
  local word = ""
  for _ = 1, 5 + random:below(8) do word = word .. letter() end
  speller:learn(word)
end
local restored = 0
for _ = 1, tonumber(arg[1]) do
  local meant = speller[1 + random:below(#speller)]
  local typed = meant
  for _ = 1, 1 + random:below(4) do
    local at = random:below(#typed)
    local head, slip = sub(typed, 1, at), random:below(3)
    if slip == 0 then
      typed = head .. sub(typed, at + 2)
    elseif slip == 1 then
      typed = head .. letter() .. sub(typed, at + 2)
    else
      typed = head .. letter() .. sub(typed, at + 1)
    end
  end
  if speller:correct(typed) == meant then restored = restored + 1 end
end
print(restored .. " " .. speller.edits)
