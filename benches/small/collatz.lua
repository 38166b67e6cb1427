local floor = math.floor
local n, steps, start = tonumber(arg[1]), 0, 1
while start <= n do
  local x = start % 1000 + 1
  while x ~= 1 do
    local half = floor(x / 2)
    if half * 2 == x then x = half else x = 3 * x + 1 end
    steps = steps + 1
  end
  start = start + 1
end
print(steps)
