local Vector = {}
Vector.__index = Vector
local function vector(x, y) return setmetatable({x = x, y = y}, Vector) end
function Vector:move(by) self.x = self.x + by.x; self.y = self.y + by.y end
local body = {place = vector(0, 0), speed = vector(3, 1)}
for _ = 1, tonumber(arg[1]) do
  body.place:move(body.speed)
  if body.place.x > 1000 then body.place.x = 0; body.speed.y = 3 - body.speed.y end
end
print(body.place.y)
