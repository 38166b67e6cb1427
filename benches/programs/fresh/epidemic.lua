-- Spreads an illness among people who walk about a town, finding neighbours by city block.
local sqrt = math.sqrt
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Person = {}
Person.__index = Person
function Person.new()
  local x = random:below(200)
  return setmetatable({x = x, y = random:below(200), state = "healthy", days = 0}, Person)
end
function Person:become(state, days) self.state, self.days = state, days end
function Person:live()
  self.x = (self.x + random:below(9) - 4) % 200
  self.y = (self.y + random:below(9) - 4) % 200
  if self.days == 0 then return end
  self.days = self.days - 1
  if self.days > 0 then return end
  local state = self.state
  if state == "exposed" then
    self:become("ill", 6 + random:below(8))
  elseif state == "ill" then
    self:become("immune", 20 + random:below(30))
  elseif state == "immune" then
    self:become("healthy", 0)
  end
end
function Person:block() return self.x // 10 .. ":" .. self.y // 10 end
function Person:distance(other)
  local dx, dy = self.x - other.x, self.y - other.y
  return sqrt(dx * dx + dy * dy)
end

local people = {}
for i = 1, 1500 do people[i] = Person.new() end
local cases, peak, sick = 0, 0, {}
for _ = 1, tonumber(arg[1]) do
  people[1 + random:below(1500)]:become("ill", 10)
  local blocks = {}
  sick = {}
  for _, person in ipairs(people) do
    person:live()
    local block = person:block()
    local neighbours = blocks[block]
    if neighbours then neighbours[#neighbours + 1] = person else blocks[block] = {person} end
    if person.state == "ill" then sick[#sick + 1] = person end
  end
  peak = math.max(peak, #sick)
  for _, person in ipairs(sick) do
    for _, other in ipairs(blocks[person:block()]) do
      if other.state == "healthy" and person:distance(other) <= 5 and random:below(100) < 30 then
        other:become("exposed", 2 + random:below(4))
        cases = cases + 1
      end
    end
  end
end
print(cases .. " " .. peak .. " " .. #sick)
