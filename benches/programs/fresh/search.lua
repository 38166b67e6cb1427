-- Indexes 1500 articles by their words and ranks them for queries with excluded words.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local vocabulary = {}
for i = 1, 4000 do
  local word = ""
  for _ = 1, 3 + random:below(6) do word = word .. string.char(("a"):byte() + random:below(26)) end
  vocabulary[i] = word
end
local function pick() return vocabulary[1 + random:below(1 + random:below(#vocabulary))] end

local Index = {}
Index.__index = Index
function Index:enter(id, text)
  for word in text:gsub("%.", ""):lower():gmatch("%S+") do
    if #word >= 4 then
      local posting = self.postings[word]
      if not posting then
        posting = {size = 0, times = {}}
        self.postings[word] = posting
      end
      local times = posting.times[id] or 0
      if times == 0 then posting.size = posting.size + 1 end
      posting.times[id] = times + 1
    end
  end
end
function Index:best(query)
  local scores = {}
  for sign, term in query:gmatch("(%-?)(%S+)") do
    local posting = self.postings[term]
    if posting then
      local excluded, weight = sign == "-", 10000 // posting.size
      for id, times in pairs(posting.times) do
        if not excluded then
          scores[id] = (scores[id] or 0) + times * weight
        elseif scores[id] then
          scores[id] = nil
        end
      end
    end
  end
  local best, highest = 0, 0
  for id, score in pairs(scores) do
    self.matches = self.matches + 1
    if score > highest or score == highest and id < best then best, highest = id, score end
  end
  return best
end

local index = setmetatable({matches = 0, postings = {}}, Index)
for id = 1, 1500 do
  local parts = {}
  for _ = 1, 6 do
    parts[#parts + 1] = pick():upper()
    for _ = 1, 8 do parts[#parts + 1] = pick() end
    parts[#parts + 1] = pick() .. "."
  end
  index:enter(id, table.concat(parts, " "))
end
local sum = 0
for _ = 1, tonumber(arg[1]) do
  local parts = {}
  for i = 1, 1 + random:below(4) do parts[i] = pick() end
  if random:below(3) == 0 then parts[#parts + 1] = "-" .. pick() end
  sum = sum + index:best(table.concat(parts, " "))
end
print(sum .. " " .. index.matches)
