local Point = {}
Point.__index = Point
local function point(x, y) return setmetatable({x = x, y = y}, Point) end
function Point:length() return self.x + self.y end
local sum = 0
for i = 0, tonumber(arg[1]) - 1 do sum = sum + point(i, 2):length() end
print(sum)
