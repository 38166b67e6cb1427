-- Parses the lines of a web server's log, counts hits by page and groups them into visits.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Analyser = {}
Analyser.__index = Analyser
function Analyser:read(line)
  local address, time, path, status, bytes = line:match('^(%S+) %- %- %[(%d+)%] "%S+ (%S+) [^"]*" (%d+) (%d+)')
  if tonumber(status) >= 400 then
    self.failures = self.failures + 1
    return
  end
  self.bytes = self.bytes + tonumber(bytes)
  local page = path:lower()
  local query = page:find("?", 1, true)
  if query then page = page:sub(1, query - 1) end
  page = page:gsub("%%20", "-")
  self.hits[page] = (self.hits[page] or 0) + 1
  local visit = self.visits[address]
  if not visit then
    visit = {lastSeen = 0, pages = 0}
    self.visits[address] = visit
  end
  visit.lastSeen = tonumber(time)
  visit.pages = visit.pages + 1
end
function Analyser:expire(before)
  for address, visit in pairs(self.visits) do
    if visit.lastSeen < before then
      if visit.pages == 1 then self.bounces = self.bounces + 1 end
      self.visits[address] = nil
    end
  end
end

local analyser = setmetatable({hits = {}, visits = {}, bytes = 0, failures = 0, bounces = 0}, Analyser)
local sections = {"/News/", "/shop/Green%20Tea/", "/shop/coffee/", "/Help/", "/blog/Old%20Posts/"}
for time = 1, tonumber(arg[1]) do
  local address = "10.0." .. random:below(8) .. "." .. random:below(250)
  local path = sections[1 + random:below(5)] .. random:below(60) .. ".html"
  if random:below(3) == 0 then path = path .. "?from=" .. random:below(1000) end
  local status = random:below(25) == 0 and 404 or 200
  analyser:read(('%s - - [%d] "GET %s HTTP/1.1" %d %d'):format(address, time, path, status, random:below(50000)))
  if time % 1000 == 0 then analyser:expire(time - 1800) end
end
local top, most = "", 0
for page, hits in pairs(analyser.hits) do
  if hits > most or hits == most and page < top then top, most = page, hits end
end
print(table.concat({top, most, analyser.bytes, analyser.failures, analyser.bounces}, " "))
