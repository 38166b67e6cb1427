-- Runs an arena where knights, archers and trolls seek, chase, fight, flee, die and are replaced.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local slots, spawned = {}, 0
local function class(parent)
  local methods = {}
  for name, method in pairs(parent or {}) do methods[name] = method end
  methods.__index = methods
  return methods
end

local Unit = class()
function Unit.new(kind)
  local self = setmetatable({health = 60, reach = 1, x = 0, state = "seek", target = false, present = true}, kind)
  self:init()
  return self
end
function Unit:damage() return 4 + random:below(6) end
function Unit:hurt(damage) self.health = self.health - damage end
function Unit:rest() self.health = self.health + 3 end
function Unit:fight(foe)
  local gap = foe.x - self.x
  if gap > self.reach then
    self.x = self.x + 2
  elseif gap < -self.reach then
    self.x = self.x - 2
  else
    foe:hurt(self:damage())
  end
  if self.health < 15 then self.state = "flee" end
end
function Unit:act()
  local state = self.state
  if state == "seek" then
    self.target = slots[1 + random:below(60)]
    if self.target ~= self then self.state = "fight" end
  elseif state == "fight" then
    local foe = self.target
    if foe.present then self:fight(foe) else self.state = "seek" end
  elseif state == "flee" then
    self.x = self.x + random:below(7) - 3
    self:rest()
    if self.health >= 30 then self.state = "seek" end
  end
end

local Knight = class(Unit)
function Knight:init() self.armour = 3 end
function Knight:hurt(damage)
  if damage > self.armour then self.health = self.health - damage + self.armour end
end

local Archer = class(Unit)
function Archer:init() self.reach, self.quiver = 12, {arrows = 8} end
function Archer:damage()
  local quiver = self.quiver
  if quiver.arrows == 0 then return 2 end
  quiver.arrows = quiver.arrows - 1
  return 6 + random:below(10)
end

local Troll = class(Unit)
function Troll:init() self.health = 90 end
function Troll:rest() self.health = self.health + 8 end

local kinds = {Knight, Archer, Troll}
local function spawn(slot)
  spawned = spawned + 1
  local unit = Unit.new(kinds[1 + random:below(3)])
  unit.x = random:below(40)
  slots[slot] = unit
end

for slot = 1, 60 do spawn(slot) end
local health = 0
for _ = 1, tonumber(arg[1]) do
  for slot = 1, 60 do
    local unit = slots[slot]
    if unit.health > 0 then
      unit:act()
      health = health + unit.health
    else
      unit.present = false
      spawn(slot)
    end
  end
end
print(spawned .. " " .. health)
