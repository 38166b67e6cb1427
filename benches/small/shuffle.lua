local size, deck = 10000, {}
for i = 0, size - 1 do deck[i] = size - 1 - i end
local at, sum = 1, 0
for _ = 1, tonumber(arg[1]) do
  local other = deck[at]
  local held = deck[other]
  deck[other] = other
  deck[at] = held
  sum = sum + held
  at = at + 7919
  if at >= size then at = at - size end
end
print(sum)
