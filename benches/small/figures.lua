local function class(parent)
  local new = setmetatable({}, parent)
  new.__index = new
  return new
end
local Square = class()
function Square:area() return self.width * self.width end
function Square:cost() return self:area() * 2 end
local Oblong, Strip = class(Square), class(Square)
function Oblong:area() return self.width * self.height end
function Strip:area() return self.width + 1 end
local figures, sum = {}, 0
for _ = 1, 30 do
  table.insert(figures, setmetatable({width = 2}, Square))
  table.insert(figures, setmetatable({width = 2, height = 3}, Oblong))
  table.insert(figures, setmetatable({width = 2}, Strip))
end
for _ = 1, tonumber(arg[1]) do
  for i = 1, 90 do sum = sum + figures[i]:cost() end
end
print(sum)
