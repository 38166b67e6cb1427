-- Writes Ukrainian-looking paragraphs, counts their words and wraps them to 60 columns.
local len = utf8.len
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Counter = {}
Counter.__index = Counter
function Counter:see(word)
  local count = (self.counts[word] or 0) + 1
  self.counts[word] = count
  if count == 1 then self.distinct = self.distinct + 1 end
  if count > self.topCount then self.top, self.topCount = word, count end
end
local counter = setmetatable({counts = {}, distinct = 0, top = "", topCount = 0}, Counter)

local Page = {}
Page.__index = Page
function Page:put(word)
  if len(self.line) + 1 + len(word) > self.width then self:endLine() end
  self.line = self.line == "" and word or self.line .. " " .. word
end
function Page:endLine()
  local gap = self.width - len(self.line)
  self.slack = self.slack + gap * gap
  self.lines = self.lines + 1
  self.line = ""
end
local page = setmetatable({width = 60, line = "", lines = 0, slack = 0}, Page)

local function typeset(text)
  local word, mark = "", ""
  for c in text:gmatch(utf8.charpattern) do
    if c == " " then
      counter:see(word)
      page:put(word .. mark)
      word, mark = "", ""
    elseif c == "," or c == "." then
      mark = c
    else
      word = word .. c
    end
  end
  page:endLine()
end

local consonants = {"б", "в", "г", "д", "ж", "з", "к", "л", "м", "н", "п", "р", "с", "т", "х", "ч"}
local vowels = {"а", "е", "и", "і", "о", "у", "я"}
local vocabulary = {}
for i = 1, 3000 do
  local word = ""
  for _ = 1, 1 + random:below(4) do
    word = word .. consonants[1 + random:below(16)] .. vowels[1 + random:below(7)]
  end
  vocabulary[i] = word
end
local endings = {[0] = ", ", ". "}
for _ = 1, tonumber(arg[1]) do
  local parts = {}
  for i = 1, 40 + random:below(80) do
    local rank = random:below(1 + random:below(3000))
    parts[i] = vocabulary[rank + 1] .. (endings[random:below(12)] or " ")
  end
  typeset(table.concat(parts))
end
print(table.concat({counter.distinct, counter.top, counter.topCount, page.lines, page.slack}, " "))
