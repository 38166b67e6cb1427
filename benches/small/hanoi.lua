local tally = {sum = 0}
local function move(discs, from, to, spare)
  if discs > 0 then
    move(discs - 1, from, spare, to)
    tally.sum = tally.sum + to
    move(discs - 1, spare, to, from)
  end
end
for _ = 1, tonumber(arg[1]) do move(16, 1, 3, 2) end
print(tally.sum)
