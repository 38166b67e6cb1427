local x, y, total, alarms = 0, 0, 0, 0
for _ = 1, tonumber(arg[1]) do
  x = x + 3
  y = y + 1
  if x * x + y * y > 10000 then x = 0; y = 0 end
  total = total + x * x + y * y
end
if total > 1000 then alarms = alarms + 1; total = 0 end
print(alarms .. " " .. x)
