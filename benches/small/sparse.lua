local visits, at, distinct = {}, 1, 0
for _ = 1, tonumber(arg[1]) do
  at = at + 7919
  if at >= 20011 then at = at - 20011 end
  if visits[at] then visits[at] = visits[at] + 1 else visits[at] = 1; distinct = distinct + 1 end
end
print(distinct .. " " .. visits[7])
