-- Holds a list of numbers.
local numbers = {}
for i = 0, tonumber(arg[1]) - 1 do numbers[#numbers + 1] = i end
print(#numbers)
